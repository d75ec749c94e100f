# Entrance signals:
#   to 2 roads: IN1
# Exit signals:
#   from 2 roads: OUT1
# Guessed:
#   untagged junctions taken for a point (1): 2
#   sidings taken for stabling roads (2): R1, R2
#   virtual signals at road ends (1): VR1b
#   virtual signals at entrances (1): IN1
#   virtual signals at exits (1): OUT1
#   virtual circuits, as the source has no detectors (7): w1, w3_1, w3_3, 2, …
format: 1
id: imported
description: Imported from short-way.osm (OpenStreetMap XML). © OpenStreetMap contributors, ODbL

tracks:
  - {id: w1, length: 167.84, virtual: true, xy: [[0, 33.4], [167.8, 33.4]]}
  - {id: w2, length: 0.09, circuit: w3_1, virtual: true, xy: [[167.8, 33.4], [167.9, 33.4]]}
  - {id: w3_1, length: 22.75, virtual: true, xy: [[167.9, 33.4], [190.7, 33.4]]}
  - {id: w3_2, length: 61.08, road: R2, reversible: true, virtual: true, xy: [[190.7, 33.4], [251.8, 33.4]]}
  - {id: w3_3, length: 167.84, road: R2, reversible: true, virtual: true, xy: [[251.8, 33.4], [419.6, 33.4]]}
  - {id: w4_1, length: 231.12, road: R1, reversible: true, virtual: true, xy: [[419.6, 0], [190.5, 30.4]]}
  - {id: w4_2, length: 22.84, virtual: true, xy: [[190.5, 30.4], [167.8, 33.4]]}

points:
  - {id: '2', virtual: true, xy: [167.8, 33.4]}

signals:
  - {id: '4', at: w3_3.a}
  - {id: IN1, at: w1.b, virtual: true}
  - {id: OUT1, at: w1.a, virtual: true}
  - {id: VR1b, at: w4_1.b, virtual: true}

buffers:
  - w3_3.b
  - w4_1.a

links:
  - [2.toe, w1.b]
  - [2.normal, w2.a]
  - [2.reverse, w4_2.b]
  - [w2.b, w3_1.a]
  - [w3_1.b, w3_2.a]
  - [w3_2.b, w3_3.a]
  - [w4_1.b, w4_2.a]
