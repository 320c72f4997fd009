# Every robot with its own speed and reach, in a six-sided yard. The attacker `courier` counts
# three times, which `--allocator exact` heeds.
version: 1
name: mixed
domain: {polytope: {vertices: [[-4, 0], [-2, -3.5], [2, -3.5], [4, 0], [2, 3.5], [-2, 3.5]]}}
target: {ellipsoid: {center: [0, 2.2], radii: [1, 0.5]}}
defenders:
  - {name: sprinter, position: [0.2, 1.2], max_speed: 0.35, capture_radius: 0.3}
  - {name: left, position: [-1.5, 1.3], max_speed: 0.21, capture_radius: 0.7, model: turtlebot3_burger, heading: -2.0}
  - {name: right, position: [1.6, 1.5], max_speed: 0.2, capture_radius: 0.5, model: turtlebot3_burger, heading: -1.0}
attackers:
  - {name: courier, position: [0.5, -2.4], max_speed: 0.2, model: turtlebot3_burger, heading: 1.57, priority: 3}
  - {name: scout, position: [-3.2, -0.4], max_speed: 0.2}
  - {name: flanker, position: [3.1, -0.6], max_speed: 0.18, model: turtlebot3_burger, heading: 2.2}
  - {name: straggler, position: [-1.4, -2.9], max_speed: 0.12, model: turtlebot3_burger, heading: 1.3}
