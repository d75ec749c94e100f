format: 1
id: dead-ends
name: Dead ends (synthetic)
#          ▐─ R5 ─╮
#          ▐─ R6 ─P8─╮
#                 ╭──P7── HEAD ─▌
#  ARR ──P1──────P6────── R7 ── EXIT
#         ╲
#  DEP ────P2──P3──────── R1 ─▌
#               ╰─P4───── R2 ─▌
#                  ╰─P5── R3 ─▌
#                     ╰── R4 ─▌
# Trains enter at IN. They leave R1 to R4 by OUT, R5 and R6 by BACK, and R7 by EAST.
tracks:
  - {id: ARR, length: 150}
  - {id: DEP, length: 150}
  - {id: EXIT, length: 100}
  - {id: HEAD, length: 150, reversible: true}
  - {id: T1A, length: 110, road: R1}
  - {id: T1B, length: 110, road: R1}
  - {id: T2A, length: 80, road: R2}
  - {id: T2B, length: 80, road: R2}
  - {id: T2C, length: 80, road: R2}
  - {id: T3, length: 200, road: R3}
  - {id: T4, length: 150, road: R4}
  - {id: T5, length: 160, road: R5}
  - {id: T6A, length: 90, road: R6}
  - {id: T6B, length: 90, road: R6}
  - {id: T7, length: 160, road: R7}
points:
  - {id: P1}
  - {id: P2, circuit: P23}
  - {id: P3, circuit: P23}
  - {id: P4}
  - {id: P5, position: R}
  - {id: P6}
  - {id: P7}
  - {id: P8, position: R}
signals:
  - {id: IN, at: ARR.b}
  - {id: BACK, at: ARR.a}
  - {id: OUT, at: DEP.a}
  - {id: EAST, at: EXIT.b}
  - {id: SH, at: HEAD.a}
  - {id: S1, at: T1A.a}
  - {id: S2, at: T2A.a}
  - {id: S3, at: T3.a}
  - {id: S4, at: T4.a}
  - {id: S5, at: T5.a}
  - {id: S6, at: T6A.a}
  - {id: S7, at: T7.b}
buffers: [HEAD.b, T1B.b, T2C.b, T3.b, T4.b, T5.b, T6B.b]
links:
  - [ARR.b, P1.toe]
  - [P1.reverse, P2.reverse]
  - [DEP.b, P2.normal]
  - [P2.toe, P3.toe]
  - [P3.normal, T1A.a]
  - [T1A.b, T1B.a]
  - [P3.reverse, P4.toe]
  - [P4.normal, T2A.a]
  - [T2A.b, T2B.a]
  - [T2B.b, T2C.a]
  - [P4.reverse, P5.toe]
  - [P5.normal, T3.a]
  - [P5.reverse, T4.a]
  - [P1.normal, P6.toe]
  - [P6.normal, T7.a]
  - [T7.b, EXIT.a]
  - [P6.reverse, P7.normal]
  - [P7.toe, HEAD.a]
  - [P7.reverse, P8.toe]
  - [P8.normal, T6A.a]
  - [T6A.b, T6B.a]
  - [P8.reverse, T5.a]
