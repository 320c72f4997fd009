"""PX4's own topics, through its uXRCE-DDS agent.

Its world is north, east, down, its body forward, right, down, and its stamps are microseconds.
"""

import math
import posixpath
from collections.abc import Sequence
from typing import Any, ClassVar

from transforms3d.quaternions import rotate_vector

from ra_ros.drivers.driver import Driver, Hear, message_type

_UNSET = [math.nan] * 3


class Px4(Driver):
    preset: ClassVar[dict[str, Any]] = {
        "odom_topic": "{robot}/fmu/out/vehicle_odometry",
        "cmd_vel_topic": "{robot}/fmu/in/trajectory_setpoint",
        "odom_origin": "ground",
        "twist_frame": "world",
        "command_frame": "world",
    }
    takes_off = True
    misfits: ClassVar[dict[str, str]] = {"iris": "iris_px4"}

    def odometry_type(self) -> type:
        return message_type("px4_msgs/msg/VehicleOdometry")

    def read(self, data: bytes, hear: Hear) -> None:
        from rclpy.serialization import deserialize_message

        odometry = deserialize_message(data, self.odometry_type())
        if odometry.pose_frame == odometry.POSE_FRAME_NED:
            hear(1000 * odometry.timestamp_sample, motion_of(odometry))
        else:
            cause = f"{self.link.name}'s estimator does not know north: its odometry is ignored"
            self.node.health.problem((self.link.name, "north"), cause)

    def command_type(self) -> type:
        return message_type("px4_msgs/msg/TrajectorySetpoint")

    def connect(self) -> None:
        super().connect()
        topic = posixpath.join(posixpath.dirname(self.link.cmd_vel_topic), "offboard_control_mode")
        self._mode = message_type("px4_msgs/msg/OffboardControlMode")(velocity=True)
        self._modes = self.node.advertise(type(self._mode), topic)

    def send(self, stamp: int, twist: Sequence[float]) -> None:
        # Not the tick's stamp: with an old one, PX4 takes a stop for a lost link.
        now = self.node.get_clock().now().nanoseconds // 1000
        self._mode.timestamp = now
        self._modes.publish(self._mode)
        setpoint = self.publisher.msg_type(
            timestamp=now,
            position=_UNSET,
            velocity=swapped(twist[:3]),
            acceleration=_UNSET,
            jerk=_UNSET,
            yaw=math.nan,
            yawspeed=-twist[3],
        )
        self.publisher.publish(setpoint)


def swapped(vector: Sequence[float]) -> list[float]:
    """From north, east, down to east, north, up, or back."""
    return [float(vector[1]), float(vector[0]), -float(vector[2])]


def motion_of(odometry: Any) -> list[float]:
    """A VehicleOdometry in ROS's axes, with its velocity in the world's frame if it has one."""
    w, x, y, z = (float(each) * math.sqrt(0.5) for each in odometry.q)
    pose = [*swapped(odometry.position), x + y, x - y, w - z, w + z]
    velocity = odometry.velocity
    if odometry.velocity_frame == odometry.VELOCITY_FRAME_BODY_FRD:
        velocity = rotate_vector(velocity, odometry.q)
    elif odometry.velocity_frame != odometry.VELOCITY_FRAME_NED:
        return pose
    roll, pitch, yaw = map(float, odometry.angular_velocity)
    twist = [*swapped(velocity), roll, -pitch, -yaw]
    return pose + twist if math.isfinite(sum(twist)) else pose
