version: 1
name: hall                        # optional
domain: {box: {min: [-3, -3], max: [3, 3]}}
target: {box: {min: [-1, 2.4], max: [1, 3]}}
defenders:
  - {name: d1, position: [0, 1.5], max_speed: 0.22, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}
attackers:
  - {name: a1, position: [1, -2], max_speed: 0.22, model: turtlebot3_burger, priority: 1}
