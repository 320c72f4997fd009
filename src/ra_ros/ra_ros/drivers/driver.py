"""The interface of all drivers, and the one for robots that speak Odometry and Twist."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from ra_core.errors import InputError
from ra_ros.wire import decode_odometry, encode_twist

if TYPE_CHECKING:
    from ra_ros.game_node import GameNode
    from ra_ros.links import Link

# Takes a stamp in nanoseconds and a motion: the position and the quaternion (x, y, z, w), and then
# the linear and the angular velocity if the robot measures them. That is 7 numbers, or 13.
Hear = Callable[[int, Sequence[float]], None]


class Driver:
    """One robot's messages. Units and axes are ROS's: SI, and x forward, y left, z up.

    The referee calls `read`. A node that commands calls `connect`, then `send`, then `release`.

    Attributes:
        preset: This make's defaults for the wiring parameters.
        takes_off: Whether a game waits for the operator's start, unless `hold` says otherwise.
        stops_while_waiting: Whether it is told to stop before a game, rather than released.
        misfits: Bundled models that promise too much for this make, each with a better one.
        publisher: Of the commands, once connected. The robot listens if this has a subscriber.
    """

    preset: ClassVar[Mapping[str, Any]] = {}
    takes_off: ClassVar[bool] = False
    stops_while_waiting: ClassVar[bool] = True
    misfits: ClassVar[Mapping[str, str]] = {}
    publisher: Any

    def __init__(self, node: GameNode, link: Link) -> None:
        self.node, self.link = node, link

    def odometry_type(self) -> type:
        """Of the messages on `odom_topic`, when the `pose_source` is `odometry`."""
        return message_type("nav_msgs/msg/Odometry")

    def read(self, data: bytes, hear: Hear) -> None:
        """Hand on one such message, which comes serialised."""
        hear(*decode_odometry(data))

    def command_type(self) -> type:
        """Of the messages on `cmd_vel_topic`."""
        return message_type(f"geometry_msgs/msg/Twist{'Stamped' * self.link.stamped}")

    def connect(self) -> None:
        self.publisher = self.node.advertise(self.command_type(), self.link.cmd_vel_topic)

    def send(self, stamp: int, twist: Sequence[float]) -> None:
        """Command x, y and z speed, in the link's `command_frame`, and a yaw rate."""
        link = self.link
        frame = link.name if link.command_frame == "body" else "world"
        self.publisher.publish(encode_twist(twist, stamp if link.stamped else None, frame))

    def release(self) -> None:
        """Leave the robot safe without commands. More may come later."""


def message_type(name: str) -> Any:
    """The class of `package/msg/Name` or `package/srv/Name`.

    Raises:
        InputError: It is not installed.
    """
    module, _, kind = name.replace("/", ".").rpartition(".")
    try:
        return getattr(import_module(module), kind)
    except (ImportError, AttributeError) as error:
        package = name.partition("/")[0]
        raise InputError(
            f"this wiring needs {name} ({error}): install or build {package}, and source its "
            "workspace before the game"
        ) from error
