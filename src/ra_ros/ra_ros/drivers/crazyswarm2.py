"""Crazyflies under Crazyswarm2's server, from its release 1.0.4."""

import math
import posixpath
import time
from collections.abc import Sequence
from typing import Any, ClassVar

from ra_ros.drivers.driver import Driver, message_type

# Seconds for the server to pass one request on before the next, which may overtake it.
_RADIO = 0.05


class Crazyswarm2(Driver):
    preset: ClassVar[dict[str, Any]] = {
        "pose_source": "pose",
        "odom_topic": "{robot}/pose",
        "cmd_vel_topic": "{robot}/cmd_velocity_world",
        "command_frame": "world",
    }
    takes_off = True
    # Any streamed setpoint cancels a take-off, and starts the motors of a drone on the ground.
    stops_while_waiting = False

    def command_type(self) -> type:
        return message_type("crazyflie_interfaces/msg/VelocityWorld")

    def connect(self) -> None:
        super().connect()
        self._notify = self._client("NotifySetpointsStop", "notify_setpoints_stop")
        self._go_to = self._client("GoTo", "go_to")

    def send(self, stamp: int, twist: Sequence[float]) -> None:
        command = self.publisher.msg_type(yaw_rate=math.degrees(twist[3]))
        command.header.stamp = self.node.get_clock().now().to_msg()
        command.header.frame_id = "world"
        command.vel.x, command.vel.y, command.vel.z = twist[:3]
        self.publisher.publish(command)

    def release(self) -> None:
        """Have the drone's own planner hold it: when a stream just ends, the motors are cut.

        The plan goes first, since a planner that takes over with none cuts them too.
        """
        stay = self._go_to.srv_type.Request(relative=True)
        stay.duration.sec = 1
        self._go_to.call_async(stay)
        time.sleep(_RADIO)
        self._notify.call_async(self._notify.srv_type.Request())

    def _client(self, kind: str, name: str) -> Any:
        service = posixpath.join(posixpath.dirname(self.link.cmd_vel_topic), name)
        return self.node.create_client(message_type(f"crazyflie_interfaces/srv/{kind}"), service)
