"""A scenario as a Gazebo world: one SDF file and its meshes, with nothing from elsewhere."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import COMMAND_TIMEOUT, TICK
from ra_gazebo.bodies import body_of, firmware_of, resting_height
from ra_gazebo.forms import FORMS, Description
from ra_gazebo.forms import PHYSICS_STEP as PHYSICS_STEP
from ra_gazebo.scenery import Scenery
from ra_gazebo.sdf import Colour, element, geometry, ghost, material, pose

_BLUE, _RED = (0.1, 0.35, 1.0), (0.95, 0.12, 0.1)
_FAR = 1000.0  # m from the origin, beyond which a window's single precision shows
_CLEAR_OF_GROUND = (0.5, 10.0)  # least and most metres from the ground up to a 3D domain
_HEADER = """<?xml version="1.0"?>
<!-- Written by `ra gazebo world`: change the scenario, not this file. -->
"""


def write_world(
    scenario: Scenario, path: Path, form: str = "classic", watched: bool = True
) -> Path:
    """Write the scenario's world, and beside it a mesh for each shape that SDF has no word for.

    Args:
        form: For which Gazebo: `classic` or `harmonic`.
        watched: Whether a window may be opened on it.

    Raises:
        InputError: A robot has no Gazebo model, or there is no such form.
    """
    if form not in FORMS:
        raise InputError(f"unknown Gazebo {form!r}: choose harmonic or classic")
    check_models(scenario)
    scenery = Scenery(scenario, world_origin(scenario), path.stem)
    document = FORMS[form](_describe(scenario, scenery, watched))
    ElementTree.indent(document)
    path.write_text(f"{_HEADER}{ElementTree.tostring(document, 'unicode')}\n", encoding="utf-8")
    for name, mesh in scenery.meshes.items():
        path.with_name(name).write_text(mesh, encoding="ascii")
    return path


def check_models(scenario: Scenario) -> None:
    """Raise an InputError if a robot has no Gazebo model."""
    for robot in scenario.robots:
        if robot.model.drive is None:
            raise InputError(
                f"{robot.name} is a point, which Gazebo cannot simulate: "
                "give every robot one such as `model: turtlebot3_burger` in 2D, or `iris` in 3D"
            )


def world_origin(scenario: Scenario) -> Floats:
    """Gazebo's origin (3,) in the scenario's frame.

    It is zero, but for a domain far away, as in UTM coordinates, or a 3D one that the ground at
    z = 0 would touch or lie far below.
    """
    low, high = lift(scenario.domain.bounds)
    middle = np.round((low + high)[:2] / 2)
    ground = low[2] - np.clip(low[2], *_CLEAR_OF_GROUND) if scenario.dimension == 3 else 0.0
    return np.append(np.where(np.abs(middle) > _FAR, middle, 0.0), ground)


def model_names(scenario: Scenario) -> list[str]:
    """What Gazebo calls each robot. Signs that mean something to it or to XML are spelled out."""
    teams = ["defender"] * len(scenario.defenders) + ["attacker"] * len(scenario.attackers)
    return [
        f"{team}_" + re.sub(r"\W", lambda sign: f"-{ord(sign[0]):x}-", robot.name, flags=re.ASCII)
        for team, robot in zip(teams, scenario.robots, strict=True)
    ]


def _describe(scenario: Scenario, scenery: Scenery, watched: bool) -> Description:
    team_size, names = len(scenario.defenders), model_names(scenario)
    spots = _spawn_points(scenario, scenery)
    robots = [
        _robot(robot, name, spot, defends=index < team_size)
        for index, (robot, name, spot) in enumerate(zip(scenario.robots, names, spots, strict=True))
    ]
    return Description(
        camera=scenery.camera(),
        surroundings=scenery.surroundings(),
        arena=scenery.domain(),
        models=[scenery.target(), *robots],
        firmware=_firmware(scenario),
        watched=watched,
    )


def _firmware(scenario: Scenario) -> list[Element]:
    """The plugin's settings: each robot's model, with the figures of its drive."""
    robots = zip(scenario.robots, model_names(scenario), strict=True)
    drives = [firmware_of(robot.model, scenario.dimension, name) for robot, name in robots]
    return list(element("plugin", *drives, tick=TICK, command_timeout=COMMAND_TIMEOUT))


def _spawn_points(scenario: Scenario, scenery: Scenery) -> Floats:
    """On the ground under each start. A drone above another, or a wall, is launched in the air."""
    starts = lift(scenario.starts) - world_origin(scenario)
    spots, keep_outs = starts.copy(), np.array([r.model.keep_out for r in scenario.robots])
    if scenario.dimension == 3:
        for spot, robot in zip(spots, scenario.robots, strict=True):
            in_column = lengths(starts[:, :2] - spot[:2]) < robot.model.keep_out + keep_outs
            blocked = scenery.anything_under(np.array(robot.position), robot.model.body_radius)
            if not (blocked or (in_column & (starts[:, 2] < spot[2])).any()):
                spot[2] = resting_height(robot.model)
    return spots


def _robot(robot: Robot, name: str, spot: Floats, defends: bool) -> Element:
    model = body_of(robot.model, len(robot.position))
    model.set("name", name)
    model[:0] = element("model", pose=pose(spot, yaw=robot.heading))
    colour = _BLUE if defends else _RED
    for visual in model.iter("visual"):
        if visual.find("material") is None:
            visual.append(material(colour))
    body = next(model.iter("link"))
    if defends:
        body.append(_capture_region(robot, colour))
    return model


def _capture_region(robot: Robot, colour: Colour) -> Element:
    if len(robot.position) == 3:
        return ghost("reach", geometry("sphere", radius=robot.capture_radius), colour, 0.9)
    disc = geometry("cylinder", radius=robot.capture_radius, length=0.002)
    return ghost("reach", disc, colour, 0.8, pose=pose((0, 0, 0.006)))
