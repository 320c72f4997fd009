"""What is allowed in a scenario, but is more often a mistake than meant."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from ra_core.geometry.shapes import Intersection, Polytope, Shape
from ra_core.numerics.arrays import Point, lengths
from ra_core.numerics.rows import faces
from ra_core.scenario.file.checks import robot_field, scenario_shapes
from ra_core.scenario.file.problem import Field, Problem
from ra_core.scenario.setting import Setting

_MOST_OF_A_KIND = 3


def doubts(scenario: Setting) -> Iterator[Problem]:
    """One of each kind, or a few where they concern different shapes."""
    yield from islice(_dented_polytopes(scenario_shapes(scenario)), _MOST_OF_A_KIND)
    degrees = _headings_in_degrees, _positions_in_degrees
    for kind in (*degrees, _radii_that_swallow_the_domain, _bodies_in_walls, _slow_wheels):
        yield from islice(kind(scenario), 1)


def _dented_polytopes(shapes: Iterable[tuple[Field, Shape]]) -> Iterator[Problem]:
    for field, shape in shapes:
        if isinstance(shape, Polytope) and (dent := _dent(shape)):
            yield Problem(
                f"the vertex {list(dent)} is no corner: a `polytope` is convex, so the hull of the "
                "others is played. For the outline as drawn, write `polygon`",
                *field,
            )
        kind = "intersection" if isinstance(shape, Intersection) else "union"
        members = enumerate(getattr(shape, "shapes", ()))
        yield from _dented_polytopes(((*field, kind, place), each) for place, each in members)


def _dent(shape: Polytope) -> Point | None:
    """A vertex on no edge of the hull. That of an L-shaped prism lies on a face."""
    if len(shape.vertices) <= 3:
        return None
    depths, normals = faces(shape.rows, np.array(shape.vertices))
    touching = depths <= 1e-6 * lengths(np.ptp(shape.bounds, axis=0))
    for vertex, own, touched in zip(shape.vertices, normals, touching, strict=True):
        if not touched.any() or np.linalg.matrix_rank(own[touched], 1e-4) < shape.dimension - 1:
            return vertex
    return None


def _headings_in_degrees(scenario: Setting) -> Iterator[Problem]:
    for index, robot in enumerate(scenario.robots):
        if abs(robot.heading) > 2 * math.pi + 0.1:
            cause = f"{robot.heading:g} is more than a full turn; headings are in radians"
            yield Problem(cause, *robot_field(scenario, index), "heading")


def _positions_in_degrees(scenario: Setting) -> Iterator[Problem]:
    if scenario.origin is None or math.hypot(*scenario.origin) < 1:
        return
    for index, robot in enumerate(scenario.robots):
        x, y = robot.position[:2]
        if min(math.dist(scenario.origin, each) for each in ((x, y), (y, x))) < 0.05:
            cause = (
                f"[{x:g}, {y:g}] is read as metres from the origin, but looks like degrees. "
                "For those, write {lat: ..., lon: ...}"
            )
            yield Problem(cause, *robot_field(scenario, index), "position")


def _radii_that_swallow_the_domain(scenario: Setting) -> Iterator[Problem]:
    starts = scenario.starts[: len(scenario.defenders), None]
    farthest = lengths(np.abs(starts - np.array(scenario.domain.bounds)).max(axis=1))
    for index in np.flatnonzero(scenario.capture_radii >= farthest).tolist():
        yield Problem(
            f"the capture radius, {scenario.capture_radii[index]:g} m, covers the whole domain, "
            f"which is {scenario.size:.3g} m across. Coordinates are metres: for latitude and "
            "longitude, give an `origin` and write each point as {lat: ..., lon: ...}",
            "defenders",
            index,
            "capture_radius",
        )


def _slow_wheels(scenario: Setting) -> Iterator[Problem]:
    """Where all robots fall equally short of their speeds, the game is only played more slowly."""
    theirs = max((attacker.speed_share for attacker in scenario.attackers), default=0.0)
    for index, robot in enumerate(scenario.defenders):
        if robot.speed_share < min(theirs, robot.model.speed_share) - 1e-9:
            reached = robot.model.reached_speed(robot.max_speed)
            cause = (
                f"the wheels of a {robot.model.name} stop at {reached:g} m/s. Write that, and "
                f"{robot.name} need not give up capture radius for the difference"
            )
            yield Problem(cause, "defenders", index, "max_speed")


def _bodies_in_walls(scenario: Setting) -> Iterator[Problem]:
    radii = np.array([robot.model.body_radius for robot in scenario.robots])
    if not (scenario.arena.walled and radii.any()):
        return
    gaps = scenario.arena.space.clearance(scenario.starts)
    for index in np.flatnonzero(gaps < radii).tolist():
        cause = (
            f"{scenario.robots[index].name} starts {gaps[index]:.3g} m from a wall, and its body "
            f"is {radii[index]:g} m in radius: with its dynamics it may start in contact"
        )
        yield Problem(cause, *robot_field(scenario, index), "position")
