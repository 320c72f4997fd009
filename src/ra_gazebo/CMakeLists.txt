cmake_minimum_required(VERSION 3.16)
project(ra_gazebo CXX)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
ament_python_install_package(ra_gazebo)

# A plugin for each Gazebo that is installed.
add_subdirectory(ra_gazebo/firmware)
ament_environment_hooks(hooks/gazebo_plugin_path.dsv.in)

ament_package()
