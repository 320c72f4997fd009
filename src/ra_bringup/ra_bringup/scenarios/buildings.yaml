# Three Iris quadrotors keep three off a landing pad in a town square.
#
# The towers reach the ceiling of the airspace, and must be flown round. The hall and the houses are
# low enough to fly over. But for the tower in its way, a1 would be there before any defender.
version: 1
name: buildings
domain: {box: {min: [-13, -11, 0], max: [13, 11, 7]}}
obstacles:
  # Towers.
  - box: {min: [-5.5, -4, 0], max: [-3.5, 4, 7]}
  - polygon: {vertices: [[4, -8], [10, -8], [10, -2.5], [7, -2.5], [7, -5], [4, -5]], z: [0, 7]}
  - cylinder: {center: [8, 6], radius: 1.8, z: [0, 7]}
  # A hall, and two rows of houses.
  - box: {min: [-2, 5, 0], max: [3.5, 8, 3]}
  - box: {min: [-5.5, -9, 0], max: [1, -7, 2]}
  - box: {min: [-11, 4, 0], max: [-8.5, 9, 2]}
target: {cylinder: {center: [0, 0], radius: 1, z: [0, 1.5]}}
defenders:
  - {name: d1, position: [4.5, 6.0, 4.0], max_speed: 0.8, capture_radius: 2.0, model: iris}
  - {name: d2, position: [8.5, 0.5, 3.0], max_speed: 0.8, capture_radius: 2.0, model: iris}
  - {name: d3, position: [2.5, -7.5, 3.0], max_speed: 0.8, capture_radius: 2.0, model: iris}
attackers:
  - {name: a1, position: [-6.5, 0.0, 1.5], max_speed: 0.8, model: iris}
  - {name: a2, position: [2.0, 10.0, 2.5], max_speed: 0.8, model: iris}
  - {name: a3, position: [11.5, -9.0, 4.0], max_speed: 0.8, model: iris}
