cmake_minimum_required(VERSION 3.21)

set(CMAKE_PROJECT_ra_msgs_INCLUDE ${CMAKE_CURRENT_LIST_DIR}/cmake/ros_wheels.cmake)
project(ra_msgs)

find_package(ament_cmake REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(rosidl_default_generators REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Assignment.msg
  msg/Contact.msg
  msg/Errand.msg
  msg/Fence.msg
  msg/GameState.msg
  msg/Gate.msg
  msg/Orders.msg
  msg/Outcome.msg
  msg/Ready.msg
  msg/Score.msg
  msg/VelocityTargets.msg
  msg/Withdrawal.msg
  DEPENDENCIES builtin_interfaces
)

# With CMAKE_UNITY_BUILD the C++ headers are read once and not for each message. The other generated
# files cannot be joined: they use the same names, or depend on their order.
get_directory_property(targets BUILDSYSTEM_TARGETS)
list(FILTER targets EXCLUDE REGEX "typesupport_(cpp|fastrtps_c|fastrtps_cpp)$")
set_target_properties(${targets} PROPERTIES UNITY_BUILD OFF)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
