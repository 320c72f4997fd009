"""A robot model as a body for Gazebo, and as the settings of the firmware that drives it.

The Burger and the Iris are drawn in `models/`. Any other gets a plain body from its figures,
which reaches as far as its `body_radius`. A visual with no material takes its team's colour.
"""

import math
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ra_core.scenario.models import (
    BURGER_DRIVE,
    IRIS,
    IRIS_DRIVE,
    TURTLEBOT3_BURGER,
    DifferentialDrive,
    Holonomic,
    Quadrotor,
    RobotModel,
)
from ra_gazebo.sdf import element, geometry, pose, visual

_DRAWN = Path(__file__).with_name("models")
_BLACK = (0.08, 0.08, 0.08)
_SMALLEST = 0.02  # m of radius
_TALLEST = 0.2  # m, of a body on the ground: lower than the walls
_MASS = 1.0  # kg, of a body whose model has none: its firmware holds a speed whatever it weighs
_NO_LIMIT = 1e9  # SDF cannot read an infinity
# As shares of the radius, from the Iris.
_FUSELAGE_HALF_HEIGHT, _ROTOR_HEIGHT = 0.055 / IRIS.body_radius, 0.023 / IRIS.body_radius


def body_of(model: RobotModel, dimension: int) -> Element:
    """An SDF model, whose first link is `body`, at its origin."""
    if name := _drawing(model):
        (drawn,) = ElementTree.parse(_DRAWN / f"{name}.sdf").getroot()
        return drawn
    drive, radius = model.drive, _radius(model)
    if isinstance(drive, DifferentialDrive):
        parts = _on_wheels(radius, drive.half_track)
    elif isinstance(drive, Quadrotor):
        parts = [_airframe(radius, drive)]
    else:
        parts = [_puck(radius) if dimension == 2 else _ball(radius)]
    return element("model", *parts, name=model.name, allow_auto_disable=False)


def firmware_of(model: RobotModel, dimension: int, name: str) -> Element:
    """The plugin's entry for the robot of this name."""
    drive, radius = model.drive, _radius(model)
    assert drive is not None
    figures: dict[str, Any] = {"model": name, "bubble_radius": 1.5 * radius}
    figures |= {key: _NO_LIMIT if x == math.inf else x for key, x in drive._asdict().items()}
    if isinstance(drive, Quadrotor):
        del figures["rotors"]
        rotors = [
            element("rotor", position=(x, y, _ROTOR_HEIGHT * radius), spin=spin)
            for x, y, spin in drive.rotors
        ]
        return element("rotors", *rotors, **figures)
    if isinstance(drive, Holonomic):
        figures |= {"mass": _MASS, "inertia": _moment(_MASS, radius), "floats": dimension == 3}
        return element("thrusters", **figures)
    return element("wheels", **figures)


def resting_height(model: RobotModel) -> float:
    """Of the origin of a robot that flies, while it is on the ground."""
    return _radius(model) * (_FUSELAGE_HALF_HEIGHT if isinstance(model.drive, Quadrotor) else 1)


def _drawing(model: RobotModel) -> str | None:
    """By the figures and not the name, which a scenario may give to others."""
    drive, radius = model.drive, model.body_radius
    if isinstance(drive, Quadrotor):
        frame = IRIS_DRIVE._replace(mass=drive.mass, inertia=drive.inertia, rotors=drive.rotors)
        if radius == IRIS.body_radius and frame == IRIS_DRIVE:
            return IRIS.name
    if isinstance(drive, DifferentialDrive):
        alike = (radius, drive.half_track) == (
            TURTLEBOT3_BURGER.body_radius,
            BURGER_DRIVE.half_track,
        )
        if alike and drive.rim_acceleration <= BURGER_DRIVE.rim_acceleration:  # or it would tip
            return TURTLEBOT3_BURGER.name
    return None


def _radius(model: RobotModel) -> float:
    return max(model.body_radius, _SMALLEST)


def _on_wheels(radius: float, half_track: float) -> list[Element]:
    """Its weight is at the floor, so that it never tips, and leans a little on a caster."""
    inertial = _inertial(_MASS, _moment(_MASS, radius), pose=pose((-0.1 * radius, 0, 0)))
    parts = [element("link", inertial, *_drum(radius), _caster(radius, math.pi), name="body")]
    size, mass = min(0.2 * radius, 0.05), 0.03 * _MASS
    for side, y in (("left", half_track), ("right", -half_track)):
        tyre = element("collision", geometry("sphere", radius=size), _surface(1.0), name="tyre")
        look = visual("tyre", geometry("cylinder", radius=size, length=size / 2), _BLACK)
        place, wheel = (0, y, size, -math.pi / 2, 0, 0), f"{side}_wheel"
        inertial = _inertial(mass, _moment(mass, size))
        axis = element("axis", element("limit", effort=100 * _MASS * size), xyz=(0, 0, 1))
        motor = element("joint", axis, name=f"{side}_motor", parent="body", child=wheel)
        motor.set("type", "revolute")
        parts += [element("link", inertial, tyre, look, name=wheel, pose=place), motor]
    return parts


def _puck(radius: float) -> Element:
    casters = [_caster(radius, third * math.tau / 3) for third in range(3)]
    inertial = _inertial(_MASS, _moment(_MASS, radius))
    return element("link", inertial, *_drum(radius), *casters, name="body")


def _ball(radius: float) -> Element:
    inertial = _inertial(_MASS, _moment(_MASS, radius))
    shell = _solid("shell", geometry("sphere", radius=radius))
    return element("link", inertial, *shell, _nose(radius, (0.85 * radius, 0, 0)), name="body")


def _airframe(radius: float, drive: Quadrotor) -> Element:
    hub = max(math.hypot(x, y) for x, y, _ in drive.rotors)
    size = (1.3 * hub, 0.8 * hub, 2 * _FUSELAGE_HALF_HEIGHT * radius)
    parts = [*_solid("fuselage", geometry("box", size=size)), _nose(radius, (size[0] / 2, 0, 0))]
    disc = geometry("cylinder", radius=max(radius - hub, 0.1 * radius), length=0.03 * radius)
    for index, (x, y, _) in enumerate(drive.rotors):
        parts += _solid(f"rotor_{index}", disc, pose=pose((x, y, _ROTOR_HEIGHT * radius)))
    return element("link", _inertial(drive.mass, *drive.inertia), *parts, name="body")


def _drum(radius: float) -> list[Element]:
    low, high = min(0.1 * radius, 0.01), min(0.6 * radius, _TALLEST)
    form = geometry("cylinder", radius=radius, length=high - low)
    drum = _solid("drum", form, pose=pose((0, 0, (low + high) / 2)))
    return [*drum, _nose(radius, (0.7 * radius, 0, high))]


def _nose(radius: float, place: tuple[float, float, float]) -> Element:
    return visual("nose", geometry("sphere", radius=0.15 * radius), _BLACK, pose=pose(place))


def _caster(radius: float, angle: float) -> Element:
    size = min(0.1 * radius, 0.01)
    place = pose((0.7 * radius * math.cos(angle), 0.7 * radius * math.sin(angle), size))
    name, ball = f"caster_{math.degrees(angle):.0f}", geometry("sphere", radius=size)
    return element("collision", ball, _surface(0.0), name=name, pose=place)


def _solid(name: str, form: Element, **values: Any) -> list[Element]:
    return [element(tag, form, name=name, **values) for tag in ("collision", "visual")]


def _surface(friction: float) -> Element:
    grip = element("friction", element("ode", mu=friction, mu2=friction, slip1=1e-4, slip2=1e-4))
    return element("surface", grip, element("contact", element("ode", kp=1e5, kd=100)))


def _inertial(mass: float, *moments: float, **values: Any) -> Element:
    """With three moments of inertia, or one for all axes."""
    ixx, iyy, izz = (moments * 3)[:3]
    return element("inertial", element("inertia", ixx=ixx, iyy=iyy, izz=izz), mass=mass, **values)


def _moment(mass: float, radius: float) -> float:
    return 0.4 * mass * radius**2
