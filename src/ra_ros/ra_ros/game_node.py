"""The base of every node: parameters, topics and diagnostics."""

import difflib
import math
import socket
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Twist, TwistStamped
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

from ra_core.errors import InputError
from ra_core.rules.margins import Margins
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import load_scenario
from ra_ros import qos
from ra_ros.convert import Converter
from ra_ros.health import Health
from ra_ros.links import Link, declare_links
from ra_ros.mismatch import find_mismatch
from ra_ros.settings import Value, coerce, refuse_misspellings
from ra_ros.wire import decode_twist

# Every wake looks at every topic, so with more robots than this, only some of them wake a node.
MOST_ALARMS = 16
_DIAGNOSTICS_PERIOD = 1.0


class _HiddenFromExecutor(ReentrantCallbackGroup):
    """For the topics that `ra_ros.process` serves itself."""

    def can_execute(self, entity: object) -> bool:
        return False


class GameNode(Node):
    """A node that `ra_ros.process.run` drives.

    Whenever a message comes, the process hands over all that is waiting, subscription by
    subscription in the order of `listen`, and then calls `act`. Every `now` is steady seconds.

    Attributes:
        inbox: Every subscription, and the depth of its queue.
        alarms: Those whose messages wake the process. The others wait until it is awake.
        after_delivery: Called each time that all waiting messages have been handed over.
        done: Set it to end the process.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.inbox: list[tuple[Subscription, int]] = []
        self.alarms: list[Subscription] = []
        self.after_delivery: list[Callable[[], None]] = []
        self.done = False
        self.health = Health(self.get_logger().warning)
        self._group = _HiddenFromExecutor()
        self._endpoints: list[Publisher | Subscription] = []
        self._mismatches: dict[str, str | None] = {}
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", qos.offered(10))
        self._diagnostics_due = 0.0

        refuse_misspellings(self._parameter_overrides)
        path = self.parameter("scenario", "", "Path of the scenario file.")
        if not path:
            raise InputError("set the parameter scenario to the path of a scenario file")
        self.scenario = load_scenario(path)
        self.convert = Converter(self.scenario)
        self.lockstep = self.parameter(
            "lockstep", False, "Whether the simulator waits for each tick's commands."
        )
        self.patience = self.positive(
            "patience",
            5.0 if self.lockstep else 0.15,
            "Wall seconds after which a silent peer is given up.",
        )

    def act(self, now: float) -> float:
        """Do what the messages call for. Return when to be called again at the latest."""
        return math.inf

    def close(self) -> None:
        """Say any last words. ROS is still up, even after Ctrl-C."""

    @cached_property
    def margins(self) -> Margins:
        return robot_margins(self.scenario)

    def parameter(
        self, name: str, default: Value, description: str, choices: Sequence[str] = ()
    ) -> Value:
        """Declare a read-only parameter and return its value, in the type of `default`."""
        descriptor = ParameterDescriptor(
            description=description,
            additional_constraints=" or ".join(choices),
            read_only=True,
            dynamic_typing=True,
        )
        value = self.declare_parameter(name, default, descriptor).value
        return coerce(name, value, default, choices)

    def positive(self, name: str, default: float, description: str) -> float:
        """Declare a number that must be above zero."""
        value = self.parameter(name, default, description)
        if value == 0:
            raise InputError(f"parameter {name} must be above zero")
        return value

    def declare_links(self) -> list[Link]:
        """Declare how the robots are wired, refusing a misspelt setting that ROS would ignore."""
        links = declare_links(self.scenario, self.parameter, self._parameter_overrides)
        for name in self._parameter_overrides:
            if name.startswith("robots.") and not self.has_parameter(name):
                known = [f"robots.{each}" for each in self.get_parameters_by_prefix("robots")]
                nearest = difflib.get_close_matches(name, known, n=1)
                hint = f"; did you mean {nearest[0]}?" if nearest else ""
                raise InputError(f"parameter {name} names no robot's setting{hint}")
        return links

    def listen(
        self,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        profile: QoSProfile | None = None,
        *,
        raw: bool = False,
        wakes: bool = True,
    ) -> None:
        """Subscribe; by default to the newest message only. With `raw`, take its bytes."""
        subscription = self.create_subscription(
            kind, topic, callback, profile or qos.stream(), callback_group=self._group, raw=raw
        )
        self.inbox.append((subscription, subscription.qos_profile.depth))
        self._endpoints.append(subscription)
        if wakes:
            self.alarms.append(subscription)

    def advertise_commands(self, link: Link) -> Publisher:
        return self.advertise(TwistStamped if link.stamped else Twist, link.cmd_vel_topic)

    def listen_to_commands(
        self,
        link: Link,
        callback: Callable[[int | None, Sequence[float]], None],
        wakes: bool = True,
    ) -> None:
        """The callback gets each command's stamp, if it has one, and its four numbers."""
        self.listen(
            TwistStamped if link.stamped else Twist,
            link.cmd_vel_topic,
            lambda data: callback(*decode_twist(data, link.stamped)),
            raw=True,
            wakes=wakes,
        )

    def advertise(self, kind: type, topic: str, profile: QoSProfile | None = None) -> Publisher:
        publisher = self.create_publisher(
            kind, topic, profile or qos.offered(), callback_group=self._group
        )
        self._endpoints.append(publisher)
        return publisher

    def look_after_health(self, now: float) -> None:
        """Called about ten times a second."""
        # Asking the graph is slow, so the topics take turns.
        endpoint = self._endpoints.pop(0)
        self._endpoints.append(endpoint)
        self._mismatches[endpoint.topic_name] = find_mismatch(self, endpoint)
        for topic, mismatch in self._mismatches.items():
            if mismatch:
                self.health.problem(topic, mismatch)
        if now >= self._diagnostics_due:
            self._diagnostics_due = now + _DIAGNOSTICS_PERIOD
            self._publish_diagnostics()

    def _publish_diagnostics(self) -> None:
        problems, figures = self.health.problems, self.health.figures()
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if problems else DiagnosticStatus.OK,
            name=f"{self.get_namespace().rstrip('/')}/{self.get_name()}",
            message="; ".join(problems) or "OK",
            hardware_id=socket.gethostname(),
            values=[KeyValue(key=key, value=f"{value:.2f}") for key, value in figures.items()],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)
