"""The graph's topics, and how each robot is wired to it.

Names are relative, so that a namespace moves a whole game.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any

from ra_core.errors import InputError
from ra_core.scenario import Scenario
from ra_ros.drivers import DRIVERS, find_driver

STATE = "game/state"
SCORE = "game/score"
READY = "game/ready"
ASSIGNMENT = "game/assignment"
ORDERS = "game/orders"
CONTACTS = "game/contacts"
FAULTS = "game/faults"
TARGETS = {"defenders": "game/velocity_targets", "attackers": "game/attacker_targets"}

WORLD_FRAME = "world"
_LONGEST_NAME = 100

# Each field of a link but the name and the driver: its default, its choices and its description.
# In a text, {robot} stands for the robot's name.
_SETTINGS: dict[str, tuple[Any, tuple[str, ...], str]] = {
    "pose_source": (
        "odometry",
        ("odometry", "pose", "tf"),
        "Odometry or PoseStamped on odom_topic, or transforms on tf_topic.",
    ),
    "odom_topic": ("{robot}/odom", (), "Topic of the robot's poses; {robot} is its name."),
    "cmd_vel_topic": ("{robot}/cmd_vel", (), "Topic of commands; {robot} is the robot's name."),
    "stamped": (False, (), "Whether commands are TwistStamped rather than Twist."),
    "odom_origin": (
        "world",
        ("world", "start", "offset", "ground"),
        "Where poses are zero: the world's origin; the start pose in the scenario; the start "
        "position, with the world's axes; or the same on the ground.",
    ),
    "twist_frame": ("body", ("body", "world"), "The frame of the odometry's twist."),
    "command_frame": ("body", ("body", "world"), "The frame of the commands."),
    "tf_topic": ("/tf", (), "Topic of the transforms; the static ones are on this plus _static."),
    "robot_frame": ("", (), "The robot's frame on tf; empty for its name, or NAME/base_link."),
    "world_frame": ("", (), "The frame on tf that it is measured in; empty for its tree's root."),
}
_DEFAULTS = {key: default for key, (default, _, _) in _SETTINGS.items()}
# What a preset says of the robot's own poses, and so not of those from another source.
_OF_OWN_POSES = "odom_topic", "odom_origin", "twist_frame"


@dataclass(frozen=True)
class Link:
    """One robot's whole contract with the graph. `name` is its name as ROS spells it."""

    name: str
    odom_topic: str
    cmd_vel_topic: str
    stamped: bool = False
    odom_origin: str = "world"
    twist_frame: str = "body"
    pose_source: str = "odometry"
    command_frame: str = "body"
    driver: str = "generic"
    tf_topic: str = "/tf"
    robot_frame: str = ""
    world_frame: str = ""

    @property
    def source(self) -> str:
        """Its poses, as a message names them."""
        topic = self.tf_topic if self.pose_source == "tf" else self.odom_topic
        return (
            f"{self.name}'s {'odometry' if self.pose_source == 'odometry' else 'pose'} on {topic}"
        )

    @property
    def frames(self) -> list[str]:
        """What it may be called on tf."""
        usual = [self.name, f"{self.name}/base_footprint", f"{self.name}/base_link"]
        return [self.robot_frame] if self.robot_frame else usual

    @property
    def plain(self) -> bool:
        """Whether it differs from the defaults in its topics and stamps at most."""
        return self == Link(self.name, self.odom_topic, self.cmd_vel_topic, self.stamped)


def ros_names(scenario: Scenario) -> list[str]:
    """Each robot's name in topics and parameters: `red-1` is `red_1`, and `7` is `robot_7`.

    Raises:
        InputError: Two robots come out alike, or a name is too long for a topic.
    """
    owners: dict[str, str] = {}
    for robot in scenario.robots:
        name = "_".join(re.findall("[A-Za-z0-9]+", robot.name))
        if not name[:1].isalpha():
            name = f"robot_{name}".rstrip("_")
        if len(name) > _LONGEST_NAME:
            raise InputError(f"{robot.name!r} is over {_LONGEST_NAME} characters: too long for ROS")
        if name in owners:
            raise InputError(
                f"robots {owners[name]!r} and {robot.name!r} are both {name!r} in ROS, whose names "
                "hold only ASCII letters, digits and underscores: rename one"
            )
        owners[name] = robot.name
    return list(owners)


def teams_of(scenario: Scenario) -> list[str]:
    return ["defenders"] * len(scenario.defenders) + ["attackers"] * len(scenario.attackers)


def declare_links(
    scenario: Scenario, parameter: Callable[..., Any], given: Collection[str] = ()
) -> list[Link]:
    """Read the wiring: a parameter sets all robots, and `robots.NAME.parameter` sets one.

    Args:
        given: The parameters that the user has set. They win over a driver's preset.

    Raises:
        InputError: There is no such driver, or a topic is shared or dangerous.
    """
    about_driver = f"A preset of the wiring: {', '.join(DRIVERS)}, or module:object."

    def declare(prefix: str, usual_driver: str, inherited: dict[str, Any]) -> dict[str, Any]:
        values = {"driver": parameter(f"{prefix}driver", usual_driver, about_driver, ())}
        preset = _DEFAULTS | _preset_of(values["driver"])
        for key, (default, choices, description) in _SETTINGS.items():
            applies = key not in _OF_OWN_POSES or values["pose_source"] == preset["pose_source"]
            usual = inherited.get(key, preset[key] if applies else default)
            values[key] = parameter(prefix + key, usual, description, choices)
        return values

    common = declare("", "generic", {})
    preset = _DEFAULTS | _preset_of(common["driver"])
    chosen = {
        key: common[key]
        for key in _SETTINGS
        if key in given or common[key] not in (preset[key], _DEFAULTS[key])
    }
    links = []
    for name in ros_names(scenario):
        own = declare(f"robots.{name}.", common["driver"], chosen)
        own |= {k: v.replace("{robot}", name) for k, v in own.items() if isinstance(v, str)}
        links.append(Link(name, **own))
    _check_topics(links)
    return links


def misfit_models(scenario: Scenario, links: list[Link]) -> Iterator[str]:
    """A warning for the first robot whose model is known not to describe its make."""
    for robot, link in zip(scenario.robots, links, strict=True):
        if better := find_driver(link.driver).misfits.get(robot.model.name):
            yield (
                f"{robot.name}'s model, {robot.model.name}, stops sooner than a stock robot on "
                f"{link.driver} does: use {better}, or measure it with `ra calibrate`"
            )
            return


def _preset_of(driver: str) -> dict[str, Any]:
    preset = dict(find_driver(driver).preset)
    if unknown := preset.keys() - _SETTINGS.keys():
        raise InputError(f"the driver {driver!r} presets {min(unknown)}, which is no parameter")
    return preset


def _check_topics(links: list[Link]) -> None:
    users: dict[str, str] = {}
    for link in links:
        if link.cmd_vel_topic.rpartition("/")[2] == "cmd_vel_legacy":
            raise InputError(
                f"a Crazyflie reads a Twist on {link.cmd_vel_topic} as tilt and thrust, and would "
                "crash: set driver to crazyswarm2, and leave cmd_vel_topic to it"
            )
        frame = f"{link.tf_topic} with the frame {link.frames[0]}"
        for topic in (frame if link.pose_source == "tf" else link.odom_topic, link.cmd_vel_topic):
            if topic in users:
                raise InputError(f"{users[topic]} and {link.name} both use the topic {topic}")
            users[topic] = link.name
