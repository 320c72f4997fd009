<?xml version="1.0"?>
<package format="3">
  <name>ra_referee_node</name>
  <version>0.1.0</version>
  <description>Turns odometry into one game state per tick, with captures and arrivals.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>ra_core</exec_depend>
  <exec_depend>ra_msgs</exec_depend>
  <exec_depend>ra_ros</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
