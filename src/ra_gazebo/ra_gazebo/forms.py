"""One description of a world, and the form of SDF in which each Gazebo takes it."""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from ra_core.scenario.models import GRAVITY
from ra_gazebo import classic, harmonic
from ra_gazebo.scenery import DAYLIGHT, SKY
from ra_gazebo.sdf import element

PHYSICS_STEP = 0.005  # s

_VIEW = "3D View"


@dataclass(frozen=True)
class Description:
    """What both Gazebos share.

    Attributes:
        camera: The pose of the window's first view.
        surroundings: The light and the ground.
        arena: The model of the walls and obstacles.
        models: All others: the target and the robots.
        firmware: The plugin's settings.
        watched: Whether a window may look on, which slows Harmonic even before one does.
    """

    camera: tuple[float, ...]
    surroundings: list[Element]
    arena: Element
    models: list[Element]
    firmware: list[Element]
    watched: bool


def for_classic(world: Description) -> Element:
    # The direct solver: the iterative one is slower on such small robots, and makes them creep.
    solver = element("ode", element("solver", type="world"))
    physics = element(
        "physics", solver, max_step_size=PHYSICS_STEP, real_time_update_rate=1 / PHYSICS_STEP
    )
    physics.set("type", "ode")
    gui = element("gui", element("camera", name="user_camera", pose=world.camera))
    arena = element("model", *world.arena, _plugin(classic.PLUGIN, "firmware", *world.firmware))
    arena.attrib = world.arena.attrib
    return _document(physics, gui, *world.surroundings, arena, *world.models)


def for_harmonic(world: Description) -> Element:
    physics = element("physics", max_step_size=PHYSICS_STEP, real_time_factor=1)
    physics.set("type", "dart")
    systems = [
        _plugin("gz-sim-physics-system", "gz::sim::systems::Physics"),
        _plugin(harmonic.PLUGIN, "reach_avoid::HarmonicFirmware", *world.firmware),
    ]
    if world.watched:
        scene = _plugin("gz-sim-scene-broadcaster-system", "gz::sim::systems::SceneBroadcaster")
        systems += [scene, _harmonic_window(world.camera)]
    parts = deepcopy([*world.surroundings, world.arena, *world.models])
    document = _document(physics, *systems, *parts)
    # Harmonic's renderer dims a colour by the square of its opacity.
    for transparency in document.iter("transparency"):
        transparency.text = f"{1 - math.sqrt(1 - float(transparency.text or 0)):.3f}"
    return document


FORMS: dict[str, Callable[[Description], Element]] = {
    "classic": for_classic,
    "harmonic": for_harmonic,
}


def _document(physics: Element, *parts: Element) -> Element:
    sky = element("scene", ambient=DAYLIGHT, background=SKY, grid=True, origin_visual=False)
    world = element("world", physics, sky, *parts, name="default", gravity=(0, 0, -GRAVITY))
    document = element("sdf", world)
    document.set("version", "1.6")
    return document


def _plugin(file: str, name: str, *children: Element, **values: Any) -> Element:
    plugin = element("plugin", *children, name=name, **values)
    plugin.set("filename", file)
    return plugin


def _harmonic_window(camera: tuple[float, ...]) -> Element:
    """The view, the mouse, the buttons and the clock. Nothing here browses the model library."""
    docked = _placement(state="docked")
    docked.extend(element("gz-gui", title=_VIEW))
    view = _plugin(
        "MinimalScene",
        _VIEW,
        docked,
        engine="ogre2",
        scene="scene",
        ambient_light=DAYLIGHT,
        background_color=SKY,
        camera_pose=camera,
        horizontal_fov=60,  # degrees, as in Classic
    )
    unseen = [
        _plugin(name, name, _placement(state="floating", width=5.0, height=5.0))
        for name in ("GzSceneManager", "InteractiveViewControl", "CameraTracking")
    ]
    buttons = _plugin(
        "WorldControl",
        "Buttons",
        _placement("left", state="floating", width=160.0, height=72.0, z=1.0),
        play_pause=True,
        step=True,
        start_paused=False,
    )
    clock = _plugin(
        "WorldStats",
        "Clock",
        _placement("right", state="floating", width=290.0, height=110.0, z=1.0),
        sim_time=True,
        real_time_factor=True,
    )
    return element("gui", view, *unseen, buttons, clock)


def _placement(corner: str = "", **properties: str | float) -> Element:
    """Where a panel of Harmonic's window is: with a corner, at that upper one of the view."""
    placement = Element("gz-gui")
    kinds = {str: "string", float: "double", bool: "bool"}
    for key, value in {"showTitleBar": False, "resizable": False, **properties}.items():
        placement.append(entry := Element("property", key=key, type=kinds[type(value)]))
        entry.text = str(value).lower()
    if corner:
        placement.append(anchors := Element("anchors", target=_VIEW))
        anchors.extend(Element("line", own=side, target=side) for side in (corner, "top"))
    return placement
