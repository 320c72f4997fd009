# The set-up of the paper's 3D allocation study: ten points a side, and the floor to defend.
# The paper gives no starts; ours are one uniform draw.
version: 1
name: study_3d
domain: {box: {min: [-5, -5, -5], max: [5, 5, 5]}}
target: {box: {min: [-5, -5, -5], max: [5, 5, -5]}}
defenders:
  - {name: d1, position: [0.72, -1.78, 0.94], max_speed: 1, capture_radius: 0.2}
  - {name: d2, position: [-1.62, -1.08, 3.9], max_speed: 1, capture_radius: 0.2}
  - {name: d3, position: [-2.73, 1.23, -4.16], max_speed: 1, capture_radius: 0.2}
  - {name: d4, position: [3.33, 2.87, -2.61], max_speed: 1, capture_radius: 0.2}
  - {name: d5, position: [3.76, -4.41, -1.64], max_speed: 1, capture_radius: 0.2}
  - {name: d6, position: [-3.5, -0.5, 2.96], max_speed: 1, capture_radius: 0.2}
  - {name: d7, position: [-2.69, -4.48, -0.95], max_speed: 1, capture_radius: 0.2}
  - {name: d8, position: [-3.01, -4.09, 0.8], max_speed: 1, capture_radius: 0.2}
  - {name: d9, position: [-2.01, 1.72, -3.0], max_speed: 1, capture_radius: 0.2}
  - {name: d10, position: [4.42, -1.35, -3.95], max_speed: 1, capture_radius: 0.2}
attackers:
  - {name: a1, position: [1.29, 4.27, -0.6], max_speed: 1}
  - {name: a2, position: [4.55, -0.0, -0.75], max_speed: 1}
  - {name: a3, position: [1.2, 4.95, 4.49], max_speed: 1}
  - {name: a4, position: [-0.4, 2.58, -0.03], max_speed: 1}
  - {name: a5, position: [0.29, 2.86, -0.85], max_speed: 1}
  - {name: a6, position: [2.34, 2.11, 4.32], max_speed: 1}
  - {name: a7, position: [-3.85, 2.29, 4.27], max_speed: 1}
  - {name: a8, position: [4.68, -4.85, 3.64], max_speed: 1}
  - {name: a9, position: [4.81, 4.57, -3.51], max_speed: 1}
  - {name: a10, position: [4.73, 3.9, 3.22], max_speed: 1}
