"""TurtleBot3 Burgers defend an office's server room.

`ros2 launch ra_bringup office.launch.py --show-args` lists the arguments.
"""

from launch import LaunchDescription

from ra_bringup.graph.launch import describe_game


def generate_launch_description() -> LaunchDescription:
    return describe_game("office")
