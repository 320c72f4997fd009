<?xml version="1.0"?>
<package format="3">
  <name>ra_gazebo</name>
  <version>0.1.0</version>
  <description>Gazebo Classic for reach-avoid: robot models, worlds and the firmware plugin.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>ament_cmake_python</buildtool_depend>
  <buildtool_depend>pkg-config</buildtool_depend>

  <!-- Gazebo Classic is packaged for Humble's Ubuntu, and not for later ones. -->
  <build_depend condition="$ROS_DISTRO == humble">libgazebo11-dev</build_depend>
  <exec_depend condition="$ROS_DISTRO == humble">gazebo11</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>ra_core</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
