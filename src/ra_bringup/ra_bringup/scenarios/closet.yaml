# Burgers with little room, and a target so small that those who arrive are in everyone's way.
version: 1
name: closet
domain: {box: {min: [-2, -2], max: [2, 2]}}
target: {ball: {center: [0, 1], radius: 0.25}}
defenders:
  - {name: d1, position: [-1.2, 0.6], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger}
  - {name: d2, position: [1.2, -0.2], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: 3.14}
  - {name: d3, position: [0.2, -0.3], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
attackers:
  - {name: a1, position: [0.6, 1.4], max_speed: 0.22, model: turtlebot3_burger, heading: -2.5}
  - {name: a2, position: [-1.5, -1.2], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a3, position: [-0.3, -1.6], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a4, position: [1.5, -1.5], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
