"""The safety filter against one dense program over all pairs of robots, and among walls."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ra_cbf_safety.barriers import find_barriers
from ra_cbf_safety.bodies import bodies_of
from ra_cbf_safety.program import dense_program, nearest_safe, solve
from ra_cbf_safety.scene import Scene
from ra_cbf_safety.team_filter import TeamFilter
from ra_core.geometry.regions import Polygon
from ra_core.geometry.shapes import Ball, Box
from ra_core.numerics.arrays import Floats
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import TURTLEBOT3_BURGER
from ra_lab.bench.comparison import Comparison, require_agreement, timed

# The robots stand on this share of the cells of a grid, whose neighbours nearly touch.
_OCCUPIED, _CELL = 0.25, 0.32


def compare_filters(quick: bool) -> Iterator[Comparison]:
    """Both sides build their barriers by the same code and solve them with DAQP."""
    count = 20 if quick else 200
    scenario, scene = _crowd(count)
    bodies, speeds = bodies_of(scenario), scenario.defender_speeds.copy()

    def split() -> Floats:
        return nearest_safe(find_barriers(bodies, scene, False), scene.targets, speeds)[0]

    def dense() -> Floats | None:
        program = dense_program(find_barriers(bodies, scene, True), scene.ours, scenario.dimension)
        return solve(program, scene.targets, speeds)

    work = f"CBF filter, {count} robots"
    (ours, answer), (theirs, expected) = timed(split), timed(dense)
    require_agreement(expected is not None and np.abs(answer - expected).max() <= 1e-7, work)
    yield Comparison(work, "one dense QP over all pairs", ours, theirs, goal=20)
    yield _among_walls(scenario, scene, 500 if quick else 5000)


def _among_walls(scenario: Scenario, scene: Scene, edges: int) -> Comparison:
    """A whole tick of the filter, inside a ragged outline and in the bare square that it rings."""
    low, high = scenario.domain.bounds
    angles = np.linspace(0, 2 * np.pi, edges, endpoint=False)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    reach = (high - low).max() / 2 / np.abs(rays).max(axis=1) + 0.02 * (np.arange(edges) % 2)
    outline = Polygon(tuple(map(tuple, (low + high) / 2 + reach[:, None] * rays)))
    odometry = scene.positions, scene.headings, scene.velocities, scene.targets, scene.ours
    walled, bare = (
        timed(partial(TeamFilter(each, "defenders"), *odometry))[0]
        for each in (replace(scenario, domain=outline), scenario)
    )
    work = f"CBF filter, {len(scenario.robots)} robots, {edges:,} edges"
    return Comparison(work, "itself in an empty arena", walled, bare, goal=1 / 4)


def _crowd(count: int) -> tuple[Scenario, Scene]:
    """One team of Burgers in a square, each at full speed in a direction of its own."""
    random, model = np.random.default_rng(0), TURTLEBOT3_BURGER
    side = int(np.ceil(np.sqrt(count / _OCCUPIED)))
    cells = np.transpose(np.divmod(random.choice(side**2, count, replace=False), side))
    positions = _CELL * (cells + random.uniform(0.46, 0.54, (count, 2)))
    headings = random.uniform(-np.pi, np.pi, count)
    velocities = model.max_speed * np.column_stack([np.cos(headings), np.sin(headings)])

    team = (Robot(f"d{k}", tuple(p), model.max_speed, model=model) for k, p in enumerate(positions))
    room = Box((0, 0), (side * _CELL, side * _CELL))
    everyone = np.ones(count, dtype=bool)
    scene = Scene(positions, headings, velocities, velocities, everyone, ~everyone, room.rows)
    return Scenario(room, Ball((0, 0), 0), tuple(team), ()), scene
