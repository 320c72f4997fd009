<?xml version="1.0"?>
<package format="3">
  <name>ra_allocator_node</name>
  <version>0.1.0</version>
  <description>Assigns coalitions of defenders to attackers, at 10 Hz.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>ra_core</exec_depend>
  <exec_depend>ra_msgs</exec_depend>
  <exec_depend>ra_ros</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
