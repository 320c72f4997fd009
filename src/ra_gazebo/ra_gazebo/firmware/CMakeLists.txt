# The plugin alone, with no ROS. Both `ra gazebo setup` and the ament package above build this.
cmake_minimum_required(VERSION 3.16)
project(ra_firmware CXX)

find_package(PkgConfig REQUIRED)
pkg_check_modules(GAZEBO REQUIRED gazebo>=11)

add_library(ra_firmware SHARED firmware.cc)
set_target_properties(ra_firmware PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON)
target_compile_options(ra_firmware PRIVATE -Wall -Wextra)
target_include_directories(ra_firmware SYSTEM PRIVATE ${GAZEBO_INCLUDE_DIRS})
target_link_libraries(ra_firmware PRIVATE ${GAZEBO_LINK_LIBRARIES})
install(TARGETS ra_firmware LIBRARY DESTINATION lib)
