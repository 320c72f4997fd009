# Three TurtleBot3 Burgers keep four out of an office's server room.
#
# A corridor runs from west to east. North of it lie a meeting room, the server room and a study,
# and south of it an open floor with desks and a kitchen. The server room is entered through its
# two neighbours. But for the walls, a2 would be there before any defender.
version: 1
name: office
domain:
  polygon: {vertices: [[-4, -2.8], [2.6, -2.8], [4, -1.4], [4, 2.8], [-4, 2.8]]}
obstacles:
  # The corridor's north wall, and the server room's sides.
  - box: {min: [-4.0, 0.5], max: [-2.8, 0.6]}
  - box: {min: [-1.8, 0.5], max: [1.9, 0.6]}
  - box: {min: [2.9, 0.5], max: [4.0, 0.6]}
  - box: {min: [-1.4, 0.6], max: [-1.3, 1.4]}
  - box: {min: [-1.4, 2.4], max: [-1.3, 2.8]}
  - box: {min: [1.3, 0.6], max: [1.4, 1.4]}
  - box: {min: [1.3, 2.4], max: [1.4, 2.8]}
  # The corridor's south wall, and the kitchen's.
  - box: {min: [-4.0, -0.7], max: [-2.2, -0.6]}
  - box: {min: [-1.3, -0.7], max: [0.2, -0.6]}
  - box: {min: [1.1, -0.7], max: [2.9, -0.6]}
  - box: {min: [3.7, -0.7], max: [4.0, -0.6]}
  - box: {min: [1.6, -1.7], max: [1.7, -0.7]}
  - box: {min: [1.6, -2.8], max: [1.7, -2.5]}
  # A meeting table, the study's desk, two desks and a kitchen table.
  - ellipsoid: {center: [-3.0, 1.9], radii: [0.5, 0.35]}
  - polygon: {vertices: [[2.6, 2.8], [2.6, 2.3], [3.5, 2.3], [3.5, 1.5], [4, 1.5], [4, 2.8]]}
  - box: {min: [-4.0, -2.0], max: [-2.6, -1.45]}
  - box: {min: [-1.0, -2.0], max: [0.2, -1.45]}
  - ball: {center: [2.6, -1.55], radius: 0.28}
target: {box: {min: [-0.4, 0.9], max: [0.4, 1.4]}}
defenders:
  - {name: d1, position: [-2.0, 2.4], max_speed: 0.21, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
  - {name: d2, position: [0.8, 2.5], max_speed: 0.21, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
  - {name: d3, position: [3.0, 1.7], max_speed: 0.21, capture_radius: 0.6, model: turtlebot3_burger, heading: 3.14}
attackers:
  - {name: a1, position: [-3.5, -1.1], max_speed: 0.21, model: turtlebot3_burger, heading: 1.57}
  - {name: a2, position: [0.3, 0.0], max_speed: 0.21, model: turtlebot3_burger, heading: 0}
  - {name: a3, position: [2.1, -2.1], max_speed: 0.21, model: turtlebot3_burger, heading: 0.8}
  - {name: a4, position: [-0.4, -1.05], max_speed: 0.21, model: turtlebot3_burger, heading: 0}
