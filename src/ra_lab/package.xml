<?xml version="1.0"?>
<package format="3">
  <name>ra_lab</name>
  <version>0.1.0</version>
  <description>Baselines, experiments, benchmarks and the reinforcement-learning environment.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <!-- rosdep has no key for clarabel, distributed, markdown_it, pettingzoo: see docs/install.md. -->
  <exec_depend>python3-cvxpy-pip</exec_depend>
  <exec_depend>python3-gymnasium-pip</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numba</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>ra_cbf_safety</exec_depend>
  <exec_depend>ra_core</exec_depend>
  <exec_depend>ra_sim</exec_depend>
  <exec_depend>ra_viz</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
