# A synthetic yard with every kind of element, and the keys that the other layouts leave out.
format: 1
id: "007"
description: Ids that look like numbers are text.
rules: {max_moving_points: 2, flank_protection: true, delay_every_release: true}
machine: {seconds: 3, watts: 500, rated_throws: 300000, service_months: 12, exercise_days: 30, drift: 0.5}
tracks:
  - {id: W1, length: 100, reversible: true}
  - {id: W2, length: 100, virtual: true}
  - {id: N1, length: 60, circuit: TN}
  - {id: N2, length: 60, circuit: TN}
  - {id: L, length: 120, road: "1.10", xy: [[8, 0], [10, 0]]}
  - {id: M, length: 120, road: WASH}
  - {id: R, length: 120, road: "NO"}
  - {id: U, length: 90, road: U}
  - {id: V, length: 90, road: V}
  - {id: Z, length: 30}
  - {id: Z2, length: 30}
  - {id: Z3, length: 30}
roads:
  - {id: WASH, name: Wash road, kind: wash}
points:
  - {id: P1, name: Makas 1, circuit: TP1, position: R, coupled: P2, xy: [6, 2]}
  - {id: P2, flank: {normal: {P21: N}}}
slips:
  - {id: X, kind: double, a: {id: P21, throws: 40}, b: {id: P22, position: R}}
crossings:
  - {id: K}
three_ways:
  - {id: W, left: {id: WL}}
signals:
  - {id: S1, name: West, at: W1.b}
  - {id: S2, at: W2.b, virtual: true}
  - {id: S3, at: N1.b}
buffers: [L.b, M.b, R.b, U.b, V.b]
links:
  - [W1.b, X.a1]
  - [W2.b, X.a2]
  - [X.b1, W.toe]
  - [W.left, L.a]
  - [W.straight, M.a]
  - [W.right, R.a]
  - [X.b2, K.a1]
  - [K.b1, P1.toe]
  - [N1.b, K.a2]
  - [K.b2, N2.a]
  - [P1.normal, U.a]
  - [P1.reverse, P2.reverse]
  - [P2.toe, V.a]
  - [P2.normal, Z.b]
  - [Z.a, Z2.b]
  - [Z2.a, Z3.b]
