"""Three TurtleBot3 Burgers defend a room against five.

`ros2 launch ra_bringup indoor.launch.py --show-args` lists the arguments.
"""

from launch import LaunchDescription

from ra_bringup.graph.launch import describe_game


def generate_launch_description() -> LaunchDescription:
    return describe_game("indoor")
