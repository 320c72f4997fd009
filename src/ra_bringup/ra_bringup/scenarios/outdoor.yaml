# The paper's outdoor game: five Iris quadrotors against five, in a raised box round a no-fly zone.
# Robots, speeds and radii are the paper's. It gives no sizes and no starts, so those are ours.
#
# The defenders ring the zone and the attackers close in from all sides. It takes d1 and d5 together
# to stop a5, which leaves nobody for a4 until a defender has made its first capture.
version: 1
name: outdoor
domain: {box: {min: [-12, -12, 1], max: [12, 12, 7]}}
target: {cylinder: {center: [0, 0], radius: 4, z: [1, 7]}}
defenders:
  - {name: d1, position: [6.5, 0.0, 5.5], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d2, position: [-0.5, 5.5, 5.5], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d3, position: [-2.5, 5.5, 4.0], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d4, position: [-6.5, 0.0, 4.5], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d5, position: [1.5, -6.5, 2.5], max_speed: 0.8, capture_radius: 1.5, model: iris}
attackers:
  - {name: a1, position: [2.5, 9.0, 3.0], max_speed: 0.8, model: iris}
  - {name: a2, position: [-4.0, 10.5, 3.0], max_speed: 0.8, model: iris}
  - {name: a3, position: [-8.5, -6.0, 3.0], max_speed: 0.8, model: iris}
  - {name: a4, position: [-8.0, -8.0, 5.5], max_speed: 0.8, model: iris}
  - {name: a5, position: [6.5, -5.0, 3.5], max_speed: 0.8, model: iris}
