version: 1
name: indoor
domain: {box: {min: [-3, -3], max: [3, 3]}}
target: {box: {min: [-1, 2.4], max: [1, 3]}}
defenders:
  - {name: d1, position: [-1.2, 1.4], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
  - {name: d2, position: [0, 1.4], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
  - {name: d3, position: [1.2, 1.4], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
attackers:
  - {name: a1, position: [-2.5, 0], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a2, position: [-1.5, -1.5], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a3, position: [0, -0.5], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a4, position: [1.5, -1.5], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a5, position: [2.5, 0], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
