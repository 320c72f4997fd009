<?xml version="1.0"?>
<package format="3">
  <name>ra_cbf_safety</name>
  <version>0.1.0</version>
  <description>The collision filter, the unicycle and quadrotor adapters, and their node.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <!-- rosdep has no key for daqp: see docs/install.md. -->
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>ra_core</exec_depend>
  <exec_depend>ra_msgs</exec_depend>
  <exec_depend>ra_ros</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
