"""Models of one's own: a few figures, and a drive that behaves as they say."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ra_core.scenario.models import (
    IRIS,
    LATENCY,
    MODELS,
    TICK,
    DifferentialDrive,
    Drive,
    Holonomic,
    Quadrotor,
    RobotModel,
)

Figures = dict[str, float]

FIGURES = (
    "max_speed",
    "safety_radius",
    "body_radius",
    "acceleration",
    "lag",
    "latency",
    "report_rate",
    "position_noise",
    "speed_share",
)
WHEEL_FIGURES = ("wheel_separation", "max_turn_rate")

# What no airframe that we can simulate goes beyond, in s and m/s².
QUADROTOR_LEAST_LAG, QUADROTOR_MOST_ACCELERATION = 0.1, 8.0

_GROUND = {"acceleration": 1.0, "lag": 0.1, "position_noise": 0.01}
_AIR = {"acceleration": 3.0, "lag": 0.56, "position_noise": 0.025}
_LINK = {"latency": 0.1, "report_rate": 20.0, "speed_share": 1.0}
_DEFAULTS = {"unicycle": _GROUND, "holonomic": _GROUND, "quadrotor": _AIR}
_DIMENSIONS = {"unicycle": 2, "holonomic": None, "quadrotor": 3}
KINDS = tuple(_DEFAULTS)


def new_model(name: str, kind: str, **given: float) -> RobotModel:
    """One of `KINDS`. It needs `max_speed` and `safety_radius`; the rest have cautious defaults."""
    figures = _merged({**_DEFAULTS[kind], **_LINK, "body_radius": given["safety_radius"]}, given)
    if kind == "unicycle":
        figures.setdefault("wheel_separation", 1.5 * figures["body_radius"])
        figures.setdefault("max_turn_rate", 2 * figures["max_speed"] / figures["wheel_separation"])
    model = RobotModel(name, _DIMENSIONS[kind], figures["max_speed"], figures["safety_radius"])
    return _with_figures(model, figures, _drive(kind, figures, IRIS))


def model_like(name: str, parent: RobotModel, **given: float) -> RobotModel:
    """The parent with other figures. A bundled drive is kept for as long as they describe it."""
    figures = _merged(figures_of(parent), given)
    root = _bundled_root(parent)
    if root is None:
        return new_model(name, parent.kind, **figures)
    changed = {key for key, value in figures_of(root).items() if figures[key] != value}
    moves = {"acceleration", "lag"} | {
        "unicycle": {"max_speed", *WHEEL_FIGURES},
        "quadrotor": {"body_radius"},
    }.get(root.kind, set())
    drive = _drive(root.kind, figures, root) if changed & moves else root.drive
    model = _with_figures(replace(root, name=name, like=root.name), figures, drive)
    return model if changed & {"lag", "latency"} else replace(model, barrier_rate=root.barrier_rate)


def figures_of(model: RobotModel) -> Figures:
    figures = {key: float(getattr(model, key)) for key in FIGURES}
    if isinstance(drive := model.drive, DifferentialDrive):
        figures |= {"wheel_separation": 2 * drive.half_track, "max_turn_rate": drive.max_turn_rate}
    return figures


def entry_of(model: RobotModel) -> dict[str, Any]:
    """What a scenario's `models` holds for it. Of a drive made by hand, only these figures last."""
    figures, root = figures_of(model), _bundled_root(model)
    if root is None:
        return {"kind": model.kind, **figures}
    inherited = figures_of(root)
    own = {key for key, value in figures.items() if value != inherited[key]}
    if own & {"latency", "report_rate"}:  # Either alone could move the other.
        own |= {"latency", "report_rate"}
    return {"like": root.name, **{key: value for key, value in figures.items() if key in own}}


def _bundled_root(model: RobotModel) -> RobotModel | None:
    if model == MODELS.get(model.name):
        return model
    return MODELS.get(model.like or ("point" if model.drive is None else ""))


def _merged(inherited: Mapping[str, float], given: Mapping[str, float]) -> Figures:
    """The latency holds a tick at least, and the wait for a report."""
    figures = {**inherited, **given}
    latency, wait = max(figures["latency"], TICK), 1 / figures["report_rate"]
    if latency < wait - 1e-9 and "report_rate" in given:
        latency = latency + wait if "latency" in given else wait + LATENCY - TICK
    elif latency < wait - 1e-9:
        figures["report_rate"] = 1 / latency
    return figures | {"latency": latency}


def _with_figures(model: RobotModel, figures: Figures, drive: Drive) -> RobotModel:
    # Only dead time makes a barrier ring. Beyond 0.2 s, a lag is a gentle controller's and damps.
    dead_time = figures["latency"] + min(figures["lag"], 0.2)
    own: dict[str, Any] = {key: figures[key] for key in FIGURES}
    return replace(model, **own, barrier_rate=min(0.52 / dead_time, 6.0), drive=drive)


def _drive(kind: str, figures: Figures, airframe: RobotModel) -> Drive:
    speed, acceleration, lag = figures["max_speed"], figures["acceleration"], figures["lag"]
    if kind == "quadrotor":
        return _rotors(airframe, figures["body_radius"], acceleration, lag)
    if kind != "unicycle":
        return Holonomic(speed, acceleration, lag)
    half_track, reaction = figures["wheel_separation"] / 2, lag + figures["latency"]
    # Any nearer, and its heading would swing past the way that it should go.
    look_ahead = max(0.625 * half_track, 2.2 * speed * reaction, speed**2 / acceleration)
    turn_rate = figures["max_turn_rate"]
    return DifferentialDrive(half_track, speed, acceleration, turn_rate, look_ahead, lag)


def _rotors(airframe: RobotModel, radius: float, acceleration: float, lag: float) -> Quadrotor:
    """The airframe at another size, with the Iris's inner loops made as quick as the lag needs."""
    frame, loops = airframe.drive, IRIS.drive
    assert isinstance(frame, Quadrotor) and isinstance(loops, Quadrotor)
    size, pace = radius / airframe.body_radius, max(1.0, 1 / (loops.velocity_gain * lag))
    punch = max(1.0, acceleration / loops.max_acceleration)
    x, y, z = (size**5 / (pace**2 * punch) * each for each in frame.inertia)
    roll, pitch, yaw = (pace**2 * punch * each for each in loops.max_angular_acceleration)
    return Quadrotor(
        mass=frame.mass * size**3,
        inertia=(x, y, z),
        rotors=tuple((size * ahead, size * left, spin) for ahead, left, spin in frame.rotors),
        thrust_constant=frame.thrust_constant * size**3,
        moment_constant=frame.moment_constant * size,
        drag_constant=frame.drag_constant * size**3,
        max_rotor_speed=frame.max_rotor_speed
        * math.sqrt(max(1.0, acceleration / frame.max_acceleration)),
        spin_up=loops.spin_up / pace,
        spin_down=loops.spin_down / pace,
        velocity_gain=1 / lag,
        max_acceleration=acceleration,
        tilt_gain=loops.tilt_gain * pace,
        max_tilt_rate=loops.max_tilt_rate * pace * punch,
        rate_gain=loops.rate_gain * pace,
        max_angular_acceleration=(roll, pitch, yaw),
    )
