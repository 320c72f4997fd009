<?xml version="1.0"?>
<package format="3">
  <name>ra_viz</name>
  <version>0.1.0</version>
  <description>RViz markers, recordings, replays and plots of reach-avoid games.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <!-- rosdep has no key for mcap, zstandard: see docs/install.md. -->
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>ra_core</exec_depend>
  <exec_depend>ra_ros</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
