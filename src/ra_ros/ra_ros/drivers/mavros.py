"""PX4 or ArduPilot through MAVROS, with `mav_frame` left at `LOCAL_NED`. Its axes are ENU."""

from typing import Any, ClassVar

from ra_ros.drivers.driver import Driver


class Mavros(Driver):
    preset: ClassVar[dict[str, Any]] = {
        "odom_topic": "{robot}/mavros/local_position/odom",
        "cmd_vel_topic": "{robot}/mavros/setpoint_velocity/cmd_vel",
        "stamped": True,
        "odom_origin": "ground",
        "command_frame": "world",
    }
    takes_off = True
    misfits: ClassVar[dict[str, str]] = {"iris": "iris_px4"}
