<?xml version="1.0"?>
<package format="3">
  <name>ra_bringup</name>
  <version>0.1.0</version>
  <description>Launch files, scenarios and the `ra` command of reach-avoid.</description>
  <maintainer email="reach-avoid@example.org">reach-avoid contributors</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend version_gte="0.16">python3-typer</exec_depend>
  <exec_depend>ra_allocator_node</exec_depend>
  <exec_depend>ra_attacker_node</exec_depend>
  <exec_depend>ra_cbf_safety</exec_depend>
  <exec_depend>ra_coordinator_node</exec_depend>
  <exec_depend>ra_core</exec_depend>
  <exec_depend>ra_gazebo</exec_depend>
  <exec_depend>ra_lab</exec_depend>
  <exec_depend>ra_referee_node</exec_depend>
  <exec_depend>ra_ros</exec_depend>
  <exec_depend>ra_sim</exec_depend>
  <exec_depend>ra_viz</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend condition="$ROS_DISTRO == humble">gazebo_ros</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
