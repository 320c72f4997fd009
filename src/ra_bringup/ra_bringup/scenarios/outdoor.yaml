version: 1
name: outdoor
domain: {box: {min: [-10, -10, 1], max: [10, 10, 7]}}
target: {cylinder: {center: [0, 0], radius: 2, z: [1, 7]}}
defenders:
  - {name: d1, position: [3, 0, 3], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d2, position: [1, 3, 3], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d3, position: [-2.5, 2, 3], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d4, position: [-2.5, -2, 3], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d5, position: [1, -3, 3], max_speed: 0.8, capture_radius: 1.5, model: iris}
attackers:
  - {name: a1, position: [9, 1, 4], max_speed: 0.8, model: iris}
  - {name: a2, position: [8, 6, 5], max_speed: 0.8, model: iris}
  - {name: a3, position: [5, 8, 3], max_speed: 0.8, model: iris}
  - {name: a4, position: [-7, 6, 4], max_speed: 0.8, model: iris}
  - {name: a5, position: [8, -5, 2], max_speed: 0.8, model: iris}
