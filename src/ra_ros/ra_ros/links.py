"""The graph's topics, and how each robot is wired to it.

Names are relative, so that a namespace moves a whole game.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ra_core.errors import InputError
from ra_core.scenario import Scenario

STATE = "game/state"
SCORE = "game/score"
READY = "game/ready"
ASSIGNMENT = "game/assignment"
CONTACTS = "game/contacts"
TARGETS = {"defenders": "game/velocity_targets", "attackers": "game/attacker_targets"}

WORLD_FRAME = "world"
_LONGEST_NAME = 100

# Each field of a link but the name: its default, its choices and its description.
_SETTINGS: dict[str, tuple[Any, tuple[str, ...], str]] = {
    "odom_topic": ("{robot}/odom", (), "Topic of nav_msgs/Odometry; {robot} is the robot's name."),
    "cmd_vel_topic": ("{robot}/cmd_vel", (), "Topic of commands; {robot} is the robot's name."),
    "stamped": (False, (), "Whether commands are TwistStamped rather than Twist."),
    "odom_origin": (
        "world",
        ("world", "start"),
        "Where odometry is zero: at the world's origin, or at the start pose in the scenario.",
    ),
    "twist_frame": ("body", ("body", "world"), "The frame of the odometry's twist."),
}


@dataclass(frozen=True)
class Link:
    """One robot's whole contract with the graph. `name` is its name as ROS spells it."""

    name: str
    odom_topic: str
    cmd_vel_topic: str
    stamped: bool = False
    odom_origin: str = "world"
    twist_frame: str = "body"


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


def declare_links(scenario: Scenario, parameter: Callable[..., Any]) -> list[Link]:
    """Read the wiring: a parameter sets all robots, and `robots.NAME.parameter` sets one.

    Raises:
        InputError: Two robots share a topic.
    """
    common = {
        key: parameter(key, default, description, choices)
        for key, (default, choices, description) in _SETTINGS.items()
    }
    links = []
    for name in ros_names(scenario):
        own = {
            key: parameter(f"robots.{name}.{key}", common[key], description, choices)
            for key, (_, choices, description) in _SETTINGS.items()
        }
        for key in ("odom_topic", "cmd_vel_topic"):
            own[key] = own[key].replace("{robot}", name)
        links.append(Link(name, **own))
    _refuse_shared_topics(links)
    return links


def _refuse_shared_topics(links: list[Link]) -> None:
    users: dict[str, str] = {}
    for link in links:
        for topic in (link.odom_topic, link.cmd_vel_topic):
            if topic in users:
                raise InputError(f"{users[topic]} and {link.name} both use the topic {topic}")
            users[topic] = link.name
