"""Five Iris quadrotors defend a no-fly zone against five.

`ros2 launch ra_bringup outdoor.launch.py --show-args` lists the arguments.
"""

from launch import LaunchDescription

from ra_bringup.graph.launch import describe_game


def generate_launch_description() -> LaunchDescription:
    return describe_game("outdoor")
