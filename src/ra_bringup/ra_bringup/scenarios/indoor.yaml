# The paper's indoor game: three TurtleBot3 Burgers against five, in a walled square.
# Robots, speeds and radii are the paper's. It gives no sizes and no starts, so those are ours.
#
# Two guards stand at the sides of the room, and d3 is out on patrol, facing a group of three.
# a2 comes up the middle, where it takes d1 and d2 together to stop it. a1 is already so near that
# nobody can, if it plays well.
version: 1
name: indoor
domain: {box: {min: [-4, -4], max: [4, 4]}}
target: {box: {min: [-3, 3.4], max: [3, 4]}}
defenders:
  - {name: d1, position: [-3.4, 3.1], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
  - {name: d2, position: [3.5, 1.3], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
  - {name: d3, position: [2.8, -1.0], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
attackers:
  - {name: a1, position: [-1.7, 1.6], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a2, position: [0.2, -0.6], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a3, position: [1.1, -2.4], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a4, position: [3.4, -3.4], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
  - {name: a5, position: [3.0, -2.5], max_speed: 0.22, model: turtlebot3_burger, heading: 1.57}
