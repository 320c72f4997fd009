"""Keeping a game on this host, and apart from the other games on it."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path

from ra_core.errors import RunError

# Above this, a domain's ports collide with Linux's ephemeral ones.
_LAST_DOMAIN = 101
_KILTED_RCLPY = 9


def localhost_only() -> dict[str, str]:
    """The environment variables that keep a node's traffic on loopback."""
    if "fastrtps" not in os.environ.get("RMW_IMPLEMENTATION", "fastrtps"):
        return {"ROS_LOCALHOST_ONLY": "1", "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    profile = str(Path(__file__).with_name("localhost.xml"))
    # ROS's own localhost modes would add their transports to the profile's.
    return {
        "FASTDDS_DEFAULT_PROFILES_FILE": profile,
        # The only name that Humble and Jazzy know, and one that Kilted warns of.
        "FASTRTPS_DEFAULT_PROFILES_FILE": "" if _is_kilted_or_later() else profile,
        "ROS_LOCALHOST_ONLY": "",
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
    }


@contextmanager
def claim_domain(namespace: str, movable: bool) -> Iterator[str]:
    """Hold a ROS domain in which no other run on this host uses the namespace.

    That is `ROS_DOMAIN_ID`, or 0. If it is unset, a `movable` game takes the first free one.

    Raises:
        RunError: Another run holds it.
    """
    chosen = os.environ.get("ROS_DOMAIN_ID")
    free_to_move = movable and not chosen
    # An abstract socket leaves no file, and is released however the process ends.
    with socket.socket(socket.AF_UNIX) as claim:
        for domain in map(str, range(_LAST_DOMAIN + 1)) if free_to_move else [chosen or "0"]:
            try:
                claim.bind(f"\0reach-avoid/{domain}/{namespace.strip('/')}"[:100])
            except OSError:
                continue
            yield domain
            return
    raise RunError("another game is using these topics: set a namespace, or another ROS_DOMAIN_ID")


def _is_kilted_or_later() -> bool:
    rclpy = next(iter(distributions(name="rclpy")), None)
    return rclpy is not None and int(rclpy.version.partition(".")[0]) >= _KILTED_RCLPY
