"""Where poses come from: a driver's odometry, PoseStamped, or `/tf`."""

from collections.abc import Callable, Sequence
from functools import partial

from geometry_msgs.msg import PoseStamped

from ra_core.scenario import Robot
from ra_ros import qos
from ra_ros.drivers import Hear, find_driver, message_type
from ra_ros.frames import FrameTree
from ra_ros.game_node import MOST_ALARMS, GameNode
from ra_ros.links import Link, ros_names
from ra_ros.readings import Sieve
from ra_ros.wire import decode_pose, decode_transforms

_BACKLOG = 10
_LAST_FEW = 4
_TF_BACKLOG = 1000


def listen_to_poses(
    node: GameNode,
    links: Sequence[Link],
    hear: Callable[[int, int, Sequence[float]], None],
    wakes: bool = False,
) -> None:
    """Subscribe to these robots' poses.

    Args:
        hear: Told a link's index, a stamp, and 13 numbers in the robot's own frames: position,
            quaternion (x, y, z, w), and linear and angular velocity.
        wakes: Whether poses wake the process. In a large game only the last few robots' do.
    """
    robots = dict(zip(ros_names(node.scenario), node.scenario.robots, strict=True))
    on_tf: dict[str, list[tuple[Link, Hear]]] = {}
    for index, link in enumerate(links):
        alarm = wakes and (len(links) <= MOST_ALARMS or index >= len(links) - _LAST_FEW)
        listen = partial(node.listen, profile=qos.stream(_BACKLOG), raw=True, wakes=alarm)
        own = _sifted(node, link, robots[link.name], partial(hear, index))
        if link.pose_source == "tf":
            on_tf.setdefault(link.tf_topic, []).append((link, own))
        elif link.pose_source == "pose":
            listen(PoseStamped, link.odom_topic, partial(_read_pose, hear=own))
        else:
            driver = find_driver(link.driver)(node, link)
            listen(driver.odometry_type(), link.odom_topic, partial(driver.read, hear=own))
    for topic, listeners in on_tf.items():
        _Transforms(node, topic, listeners, wakes)


def _read_pose(data: bytes, hear: Hear) -> None:
    hear(*decode_pose(data))


def _sifted(node: GameNode, link: Link, robot: Robot, hear: Hear) -> Hear:
    def complain(kind: str, what: str) -> None:
        node.health.problem((link.name, kind), f"{link.source} {what}")

    def sift(stamp: int, motion: Sequence[float]) -> None:
        if whole := sieve(stamp, motion):
            hear(stamp, whole)

    sieve = Sieve(robot, link.twist_frame == "body", complain)
    return sift


class _Transforms:
    """One `/tf` and its `/tf_static`, for all the robots that are on it."""

    def __init__(
        self, node: GameNode, topic: str, listeners: list[tuple[Link, Hear]], wakes: bool
    ) -> None:
        self._node, self._listeners = node, listeners
        self._tree = FrameTree()
        self._stamps: dict[str, int] = {}
        self._news = False
        kind, fixed = message_type("tf2_msgs/msg/TFMessage"), qos.latched(100)
        node.listen(kind, f"{topic}_static", self._on_static, fixed, raw=True, wakes=False)
        node.listen(kind, topic, self._on_moving, qos.stream(_TF_BACKLOG), raw=True, wakes=wakes)
        # Once for all that have come: each robot may send its own messages, and its wheels' too.
        node.after_delivery.append(self._locate)

    def _on_static(self, data: bytes) -> None:
        for _, parent, child, pose in decode_transforms(data):
            self._tree.hear(None, parent, child, pose)

    def _on_moving(self, data: bytes) -> None:
        self._news = True
        for transform in decode_transforms(data):
            self._tree.hear(*transform)

    def _locate(self) -> None:
        news, self._news = self._news, False
        for link, hear in self._listeners if news else ():
            try:
                stamp, pose = self._tree.locate(link.frames, link.world_frame)
            except LookupError as error:
                advice = "see robot_frame and world_frame"
                self._node.health.problem((link.name, "tf"), f"{link.source}: {error}; {advice}")
                continue
            if stamp != self._stamps.get(link.name):
                self._stamps[link.name] = stamp
                hear(stamp, pose)
