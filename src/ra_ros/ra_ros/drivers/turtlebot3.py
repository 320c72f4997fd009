"""ROBOTIS's `turtlebot3_node`, with each robot brought up in the namespace of its name."""

import os
from typing import Any, ClassVar

from ra_ros.drivers.driver import Driver


class TurtleBot3(Driver):
    preset: ClassVar[dict[str, Any]] = {
        "odom_origin": "start",
        # Its bring-up chooses by the same variable.
        "stamped": os.environ.get("ROS_DISTRO") != "humble",
    }
