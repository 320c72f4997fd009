"""`ra doctor`: which optional tools are here, and how to get the others."""

import os
import platform
import shutil
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from importlib.util import find_spec

from ra_bringup import __version__

_FULL_ROS = "install ROS 2 Humble or Jazzy and source it, or build the Dockerfile"


@dataclass(frozen=True)
class Finding:
    """One tool: what is known of it if it is `found`, or else what to do."""

    tool: str
    found: bool
    text: str


def command() -> None:
    """Say which of ROS, Gazebo and RViz are found, and what to do about the others."""
    print(f"reach-avoid {__version__} on Python {platform.python_version()}, {platform.system()}")
    print("`ra analyze` and `ra run` need none of the following.\n")
    for finding in (_ros(), _messages(), _launch(), _gazebo(), _rviz(), *_extras()):
        label = f"{finding.tool:<13}{'found' if finding.found else 'missing':<9}"
        print(textwrap.fill(finding.text, 100, initial_indent=label, subsequent_indent=" " * 22))


def _ros() -> Finding:
    sourced = os.environ.get("ROS_DISTRO")
    wheels = find_spec("ros_wheels_bootstrapper") is not None
    if sourced and wheels:
        advice = f"ROS 2 {sourced} is sourced beside the ROS wheels, and the two clash. "
        return Finding("ROS 2", False, advice + "Use a shell without the one or the other.")
    if not (failure := _import_failure("rclpy")):
        return Finding("ROS 2", True, f"{sourced}, sourced" if sourced else "rclpy, from wheels")
    advice = _FULL_ROS
    if (platform.system(), platform.machine()) == ("Linux", "x86_64"):
        advice = f"run `make setup` or `pip install '.[ros]'` in a checkout; or {advice}"
    return Finding("ROS 2", False, f"{failure}. For --ros, {advice}.")


def _messages() -> Finding:
    if not (failure := _import_failure("ra_msgs.msg")):
        return Finding("ra_msgs", True, "the game's messages are built")
    build = "colcon build" if "ROS_DISTRO" in os.environ else "pip install src/ra_msgs"
    return Finding("ra_msgs", False, f"{failure}. For --ros, run `{build}` in a checkout.")


def _launch() -> Finding:
    if path := shutil.which("ros2"):
        return Finding("ros2 launch", True, path)
    advice = f"`ra run --ros` starts the same nodes without it. For launch files, {_FULL_ROS}."
    return Finding("ros2 launch", False, advice)


def _gazebo() -> Finding:
    from ra_gazebo.install import HOW_TO_GET, installed_gazebos

    text = "; ".join(f"{gazebo}, for --sim {gazebo.name}" for gazebo in installed_gazebos())
    return Finding("Gazebo", bool(text), text or f"For --sim gazebo, {HOW_TO_GET}.")


def _rviz() -> Finding:
    if path := shutil.which("rviz2"):
        return Finding("RViz", True, path)
    advice = f"For --rviz, {_FULL_ROS}. Each run's replay.html shows the game without it."
    return Finding("RViz", False, advice)


def _extras() -> list[Finding]:
    extras = {
        "viz": ("matplotlib", "plots and GIFs"),
        "lab": ("pettingzoo", "sweeps, experiments and the learning environment"),
    }
    return [
        Finding(f"{extra} extra", True, use)
        if find_spec(module)
        else Finding(f"{extra} extra", False, f"For {use}, run `pip install '.[{extra}]'`.")
        for extra, (module, use) in extras.items()
    ]


def _import_failure(module: str) -> str:
    """Why the module does not import, or nothing. Tried apart, since a broken one may crash."""
    attempt = subprocess.run(
        [sys.executable, "-c", f"import {module}"], capture_output=True, text=True
    )
    if attempt.returncode == 0:
        return ""
    last_line = attempt.stderr.strip().rpartition("\n")[2]
    return last_line.removeprefix("ModuleNotFoundError: ") or f"Importing {module} crashes"
