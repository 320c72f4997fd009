# The set-up of the paper's 2D allocation study: ten points a side, and an edge to defend.
# The paper gives no starts; ours are one uniform draw.
# Play it with `--sim ideal`: a robot's latency would cost more than this whole capture radius.
version: 1
name: study_2d
domain: {box: {min: [-5, -5], max: [5, 5]}}
target: {box: {min: [-5, 5], max: [5, 5]}}
defenders:
  - {name: d1, position: [1.37, -2.3], max_speed: 1, capture_radius: 0.05}
  - {name: d2, position: [-4.59, -4.83], max_speed: 1, capture_radius: 0.05}
  - {name: d3, position: [3.13, 4.13], max_speed: 1, capture_radius: 0.05}
  - {name: d4, position: [1.07, 2.29], max_speed: 1, capture_radius: 0.05}
  - {name: d5, position: [0.44, 4.35], max_speed: 1, capture_radius: 0.05}
  - {name: d6, position: [3.16, -4.97], max_speed: 1, capture_radius: 0.05}
  - {name: d7, position: [3.57, -4.66], max_speed: 1, capture_radius: 0.05}
  - {name: d8, position: [2.3, -3.24], max_speed: 1, capture_radius: 0.05}
  - {name: d9, position: [3.63, 0.41], max_speed: 1, capture_radius: 0.05}
  - {name: d10, position: [-2.0, -0.77], max_speed: 1, capture_radius: 0.05}
attackers:
  - {name: a1, position: [-4.72, -3.76], max_speed: 1}
  - {name: a2, position: [1.71, 1.47], max_speed: 1}
  - {name: a3, position: [1.15, -1.16], max_speed: 1}
  - {name: a4, position: [4.97, 4.81], max_speed: 1}
  - {name: a5, position: [1.86, 1.5], max_speed: 1}
  - {name: a6, position: [1.88, -1.11], max_speed: 1}
  - {name: a7, position: [-3.65, 2.21], max_speed: 1}
  - {name: a8, position: [0.25, -1.9], max_speed: 1}
  - {name: a9, position: [-0.14, 3.89], max_speed: 1}
  - {name: a10, position: [4.34, -1.42], max_speed: 1}
