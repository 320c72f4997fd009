# Irises in a flight cage too low for one to pass easily over another.
version: 1
name: cage
domain: {box: {min: [-7, -7, 1], max: [7, 7, 4]}}
target: {cylinder: {center: [0, 0], radius: 2, z: [1, 4]}}
defenders:
  - {name: d1, position: [-3, 1, 2], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d2, position: [0, -3, 3], max_speed: 0.8, capture_radius: 1.5, model: iris}
  - {name: d3, position: [3, 2, 2.5], max_speed: 0.8, capture_radius: 1.5, model: iris}
attackers:
  - {name: a1, position: [-6, 5, 2], max_speed: 0.8, model: iris}
  - {name: a2, position: [-4, -6, 3], max_speed: 0.8, model: iris}
  - {name: a3, position: [6, 5, 2.5], max_speed: 0.8, model: iris}
  - {name: a4, position: [6, -5, 2], max_speed: 0.8, model: iris}
