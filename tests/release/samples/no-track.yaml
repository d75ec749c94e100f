# A synthetic yard that is only a route table.
format: 1
id: no-track
rules: {unplaced_seconds: 90}
points:
  - {id: P1, circuit: TP1, throws: 12}
  - {id: P7}
signals:
  - {id: S1, approach: [IN]}
  - {id: S2}
roads:
  - {id: R1, circuits: [A], length: 150, reversible: true}
routes:
  - {id: Güzergâh 1, entry: S1, exit: R1, points: {P1: N, P7: N}, flank: [P7], circuits: [TP1, A]}
  - {id: Güzergâh 2, entry: S1, exit: S2, points: {P1: R}, circuits: [TP1, B], overlap: [O]}
