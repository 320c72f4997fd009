# Every key and shape of format version 1. Later releases must open this file unchanged.
version: 1
name: every key
time_limit: 90
domain:
  intersection:
    - box: {min: [-10, -10, 0], max: [10, 10, 8]}
    - ball: {center: [0, 0, 0], radius: 13}
    - ellipsoid: {center: [0, 0, 2], radii: [14, 12, 9]}
    - polytope: {vertices: [[-30, -20, -1], [30, -20, -1], [0, 40, -1], [0, 0, 40]]}
target:
  cylinder: {center: [0, 0], radius: 2, z: [0, 20]}
defenders:
  - &quadrotor {name: d1, position: [3, 0, 3], max_speed: 0.9, capture_radius: 1.5, model: iris, heading: 0.5}
  - {<<: *quadrotor, name: d2, position: [-3, 0, 3]}
attackers:
  - {name: a1, position: [8, 1, 4], max_speed: 0.8, model: iris, heading: 3.1, priority: 2.5}
  - {name: a2, position: [-8, 1, 4], max_speed: 0.5, model: point}
