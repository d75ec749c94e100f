# yaml-language-server: $schema=layout.schema.json
format: 1
id: esenler
name: Esenler, the published eight roads
timezone: Europe/Istanbul
description: >-
  The eight roads between SL3004 and SL4003 of Metro İstanbul's Esenler depot, with the lie and
  age of each point as given in "Route Selection in Fixed-Block Signaling Systems According to
  Point Energy Saving and Co-Aging Criteria". The paper's mean age needs three more points, aged
  93 together. Their even split, the id PM2, all track outside the two signals, the lengths,
  and that route k runs over road k are a reconstruction.

tracks:
  - {id: TW1, length: 100, xy: [[0, 144], [105, 144]]}
  - {id: TW2, length: 100, xy: [[0, 240], [105, 240]]}
  - {id: TW3, length: 100, xy: [[0, 288], [105, 288]]}
  - {id: T004, length: 100, reversible: true, xy: [[275, 144], [405, 144]]}
  - {id: T011, length: 75, road: R1, xy: [[685, 48], [860, 48]]}
  - {id: T012, length: 75, road: R1, xy: [[860, 48], [1035, 48]]}
  - {id: T021, length: 75, road: R2, xy: [[685, 96], [860, 96]]}
  - {id: T022, length: 75, road: R2, xy: [[860, 96], [1035, 96]]}
  - {id: T031, length: 75, road: R3, xy: [[685, 144], [860, 144]]}
  - {id: T032, length: 75, road: R3, xy: [[860, 144], [1035, 144]]}
  - {id: T041, length: 75, road: R4, xy: [[685, 192], [860, 192]]}
  - {id: T042, length: 75, road: R4, xy: [[860, 192], [1035, 192]]}
  - {id: T051, length: 75, road: R5, xy: [[685, 240], [860, 240]]}
  - {id: T052, length: 75, road: R5, xy: [[860, 240], [1035, 240]]}
  - {id: T061, length: 75, road: R6, xy: [[685, 288], [860, 288]]}
  - {id: T062, length: 75, road: R6, xy: [[860, 288], [1035, 288]]}
  - {id: T071, length: 75, road: R7, xy: [[685, 336], [860, 336]]}
  - {id: T072, length: 75, road: R7, xy: [[860, 336], [1035, 336]]}
  - {id: T081, length: 75, road: R8, xy: [[685, 384], [860, 384]]}
  - {id: T082, length: 75, road: R8, xy: [[860, 384], [1035, 384]]}
  - {id: T007, length: 100, reversible: true, xy: [[1372, 48], [1502, 48]]}
  - {id: TE1, length: 100, xy: [[1615, 48], [1720, 48]]}
  - {id: TE2, length: 100, xy: [[1615, 144], [1720, 144]]}

points:
  - {id: PM1, position: N, throws: 31, xy: [240, 144]}
  - {id: PM2, position: N, throws: 31, xy: [157, 240]}
  - {id: PM5, position: N, throws: 27, xy: [440, 144]}
  - {id: PM8, position: N, throws: 43, xy: [555, 288]}
  - {id: PM9, position: N, throws: 32, xy: [510, 144]}
  - {id: PM10, position: R, throws: 55, xy: [635, 384]}
  - {id: PM11, position: N, throws: 76, xy: [625, 288]}
  - {id: PM12, position: R, throws: 21, xy: [595, 48]}
  - {id: PM13, position: N, throws: 54, xy: [595, 144]}
  - {id: PM16, position: R, throws: 21, xy: [1085, 288]}
  - {id: PM17, position: R, throws: 33, xy: [1085, 384]}
  - {id: PM18, position: N, throws: 43, xy: [1085, 144]}
  - {id: PM19, position: N, throws: 14, xy: [1085, 48]}
  - {id: PM22, position: N, throws: 24, xy: [1168, 288]}
  - {id: PM23, position: R, throws: 23, xy: [1170, 48]}
  - {id: PM25, position: N, throws: 30, xy: [1337, 48]}
  - {id: PM28, position: N, throws: 31, xy: [1537, 48]}

signals:
  - {id: SLW1, at: TW1.b}
  - {id: SLW2, at: TW2.b}
  - {id: SLW3, at: TW3.b}
  - {id: SL3003, at: T004.a}
  - {id: SL3004, at: T004.b}
  - {id: SL0011, at: T011.a}
  - {id: SL0012, at: T012.b}
  - {id: SL0021, at: T021.a}
  - {id: SL0022, at: T022.b}
  - {id: SL0031, at: T031.a}
  - {id: SL0032, at: T032.b}
  - {id: SL0041, at: T041.a}
  - {id: SL0042, at: T042.b}
  - {id: SL0051, at: T051.a}
  - {id: SL0052, at: T052.b}
  - {id: SL0061, at: T061.a}
  - {id: SL0062, at: T062.b}
  - {id: SL0071, at: T071.a}
  - {id: SL0072, at: T072.b}
  - {id: SL0081, at: T081.a}
  - {id: SL0082, at: T082.b}
  - {id: SL4003, at: T007.b}
  - {id: SL4004, at: T007.a}
  - {id: SLE1, at: TE1.a}
  - {id: SLE2, at: TE2.a}

links:
  # West of SL3004
  - [TW1.b, PM1.normal]
  - [TW2.b, PM2.normal]
  - [TW3.b, PM2.reverse]
  - [PM2.toe, PM1.reverse]
  - [PM1.toe, T004.a]
  # The west fan
  - [T004.b, PM5.toe]
  - [PM5.normal, PM9.toe]
  - [PM5.reverse, PM8.toe]
  - [PM9.normal, PM13.toe]
  - [PM9.reverse, PM12.toe]
  - [PM8.normal, PM11.toe]
  - [PM8.reverse, PM10.toe]
  # Roads 1 to 8
  - [PM12.normal, T011.a]
  - [T011.b, T012.a]
  - [T012.b, PM19.normal]
  - [PM12.reverse, T021.a]
  - [T021.b, T022.a]
  - [T022.b, PM19.reverse]
  - [PM13.normal, T031.a]
  - [T031.b, T032.a]
  - [T032.b, PM18.normal]
  - [PM13.reverse, T041.a]
  - [T041.b, T042.a]
  - [T042.b, PM18.reverse]
  - [PM11.reverse, T051.a]
  - [T051.b, T052.a]
  - [T052.b, PM16.reverse]
  - [PM11.normal, T061.a]
  - [T061.b, T062.a]
  - [T062.b, PM16.normal]
  - [PM10.reverse, T071.a]
  - [T071.b, T072.a]
  - [T072.b, PM17.reverse]
  - [PM10.normal, T081.a]
  - [T081.b, T082.a]
  - [T082.b, PM17.normal]
  # The east fan
  - [PM19.toe, PM23.normal]
  - [PM18.toe, PM23.reverse]
  - [PM16.toe, PM22.normal]
  - [PM17.toe, PM22.reverse]
  - [PM23.toe, PM25.normal]
  - [PM22.toe, PM25.reverse]
  - [PM25.toe, T007.a]
  # East of SL4003
  - [T007.b, PM28.toe]
  - [PM28.normal, TE1.a]
  - [PM28.reverse, TE2.a]
