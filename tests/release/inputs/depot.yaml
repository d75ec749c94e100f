# A synthetic depot.
#
#  IN ─S1─ P1 ───── A (R1) ─S2─ P2 ─ OUT ─S4
#           ╰─ P3 ─ B (R2) ─S3─╯
#               ╰── D ─ P4 ─S5─ C (Atölye)
#                        ╰── E
format: 1
id: depot
name: Depo İçi
timezone: Europe/Istanbul
rules:
  throw_timeout_seconds: 3
  approach_seconds: 3600
  emergency_seconds: 3600
  overlap_seconds: 3600
  clear_seconds: 3600
tracks:
  - {id: IN, length: 100}
  - {id: A, length: 150, road: R1}
  - {id: B, length: 150, road: R2}
  - {id: C, length: 80, road: Atölye}
  - {id: D, length: 20}
  - {id: E, length: 20}
  - {id: OUT, length: 100}
roads:
  - {id: Atölye, kind: workshop}
points: [{id: P1, throws: 12}, {id: P2}, {id: P3}, {id: P4, machine: {service_throws: 5000}}]
signals:
  - {id: S1, at: IN.b}
  - {id: S2, at: A.b, overlap: 30}
  - {id: S3, at: B.b}
  - {id: S4, at: OUT.b}
  - {id: S5, at: C.a}
buffers: [C.b, E.b]
links:
  - [IN.b, P1.toe]
  - [P1.normal, A.a]
  - [P1.reverse, P3.toe]
  - [P3.normal, B.a]
  - [P3.reverse, D.a]
  - [D.b, P4.toe]
  - [P4.normal, C.a]
  - [P4.reverse, E.a]
  - [A.b, P2.normal]
  - [B.b, P2.reverse]
  - [P2.toe, OUT.a]
