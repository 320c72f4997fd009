<?xml version="1.0"?>
<package format="3">
  <name>ra_gazebo</name>
  <version>0.1.0</version>
  <description>Gazebo Harmonic and Classic for reach-avoid: robot models, worlds and the firmware plugin.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>ament_cmake_python</buildtool_depend>

  <!-- Humble comes with Gazebo Classic, and Jazzy with Harmonic. -->
  <build_depend condition="$ROS_DISTRO == humble">libgazebo11-dev</build_depend>
  <exec_depend condition="$ROS_DISTRO == humble">gazebo11</exec_depend>
  <depend condition="$ROS_DISTRO == jazzy">gz_sim_vendor</depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-shapely</exec_depend>
  <exec_depend>ra_core</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
