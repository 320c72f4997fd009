# The plugins alone, with no ROS. Both `ra gazebo setup` and the ament package above build this.
#
# Headers and libraries are looked up directly. Gazebo's own package files call pkg-config, whose
# Debian 12 version never ends on conda-forge's, and they ask for Qt and OGRE, which we do not use.
cmake_minimum_required(VERSION 3.16)
project(ra_firmware CXX)

find_package(Threads REQUIRED)

set(RA_GAZEBO "" CACHE STRING "classic or harmonic, which must be found; by default any that is")

# LIBRARY brings the others with it. Each of HEADERS is FOLDER:FILE, the folder under include/.
function(add_firmware gazebo target)
  cmake_parse_arguments(PARSE_ARGV 2 NEEDS "" LIBRARY HEADERS)
  if(RA_GAZEBO AND NOT RA_GAZEBO STREQUAL gazebo)
    return()
  endif()
  find_library(${gazebo}_library ${NEEDS_LIBRARY})
  if(NOT ${gazebo}_library)
    list(APPEND missing lib${NEEDS_LIBRARY})
  endif()
  foreach(header IN LISTS NEEDS_HEADERS)
    string(REGEX MATCH "(.*):(.*)" _ ${header})
    string(MAKE_C_IDENTIFIER ${gazebo}_${CMAKE_MATCH_2} folder)
    string(REPLACE "|" ";" versions "${CMAKE_MATCH_1}")
    find_path(${folder} ${CMAKE_MATCH_2} PATH_SUFFIXES ${versions})
    list(APPEND folders ${${folder}})
    if(NOT ${folder})
      list(APPEND missing ${CMAKE_MATCH_2})
    endif()
  endforeach()
  if(missing AND RA_GAZEBO)
    message(FATAL_ERROR "Gazebo's development files are missing: ${missing}")
  elseif(missing)
    message(STATUS "No plugin for Gazebo ${gazebo} here: `ra gazebo setup ${gazebo}` gets both")
    return()
  endif()

  add_library(${target} SHARED ${gazebo}.cc)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON)
  string(TOUPPER RA_${gazebo} flag)
  target_compile_definitions(${target} PRIVATE ${flag})
  target_compile_options(${target} PRIVATE -Wall -Wextra)
  target_include_directories(${target} SYSTEM PRIVATE ${folders})
  target_link_libraries(${target} PRIVATE ${${gazebo}_library} Threads::Threads)
  install(TARGETS ${target} LIBRARY DESTINATION lib)
endfunction()

foreach(minor RANGE 20) # SDFormat 9 names its folder after its minor version
  string(APPEND sdformat9 "sdformat-9.${minor}|")
endforeach()
add_firmware(classic ra_firmware LIBRARY gazebo_physics HEADERS
  gazebo-11:gazebo/gazebo.hh
  ${sdformat9}sdformat9:sdf/sdf.hh
  ignition/common3:ignition/common.hh
  ignition/math6:ignition/math.hh
  ignition/msgs5:ignition/msgs.hh
  ignition/transport8:ignition/transport.hh
  :google/protobuf/message.h)

add_firmware(harmonic ra_firmware_harmonic LIBRARY gz-sim8 HEADERS
  gz/sim8:gz/sim/System.hh
  gz/sdformat14:sdf/sdf.hh
  gz/common5:gz/common/Console.hh
  gz/math7:gz/math/Pose3.hh
  gz/msgs10:gz/msgs/boolean.pb.h
  gz/plugin2:gz/plugin/Register.hh
  gz/transport13:gz/transport/Node.hh
  gz/utils2:gz/utils/ImplPtr.hh
  :google/protobuf/message.h)
