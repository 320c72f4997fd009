"""Safe-reachable sets among walls, where they bend round corners.

A point q is in one if, for each defender at p,  γ g(a, q) + r <= g(p, q),  where g is the length of
the shortest free way. That is worked out at the points of a mesh. In 3D the set is drawn as a
level slice near the attacker's height.
"""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np
import shapely

from ra_core.geometry.footprints import Outline, footprint
from ra_core.geometry.roadmap import Stations
from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_core.scenario.state import State
from ra_viz.mesh import Mesh
from ra_viz.scenery import ROUND_SIDES
from ra_viz.stacks import Stack

_LEVELS = 6
# The most distances from a wall's corner to a mesh point that are kept, at 8 bytes each.
_MOST_DISTANCES = 12_000_000
# An outline is simplified by up to this share of the mesh's spacing.
_DETAIL = 0.04


class WalledSets:
    """The sets of one scenario, on a mesh of about so many `points` to a level."""

    def __init__(self, scenario: Scenario, origin: Floats, points: int) -> None:
        self._scenario, self._origin = scenario, lift(origin)
        self._roadmap = scenario.arena.roadmap()
        self._heights = self._levels()
        corners = len(self._roadmap.corners.points) * len(self._heights)
        points = min(points, _MOST_DISTANCES // (corners + 1))
        area = max(floor.area for floor in self._roadmap.space.floors)
        self.spacing = max(math.sqrt(area / points), scenario.size / 1000)
        self._level = cache(self._prepare)

    def __call__(self, state: State, facing: Mapping[int, Indices]) -> dict[int, Stack]:
        """Each attacker's set against the defenders that face it."""
        heights = lift(state.attackers)[:, 2:]
        levels = np.abs(heights - self._heights).argmin(axis=1).tolist()
        sets: dict[int, Stack] = {}
        for level in {levels[attacker] for attacker in facing}:
            here = {j: team for j, team in facing.items() if levels[j] == level}
            sets |= self._on_level(float(self._heights[level]), state, here)
        return sets

    def _on_level(
        self, height: float, state: State, facing: Mapping[int, Indices]
    ) -> dict[int, Stack]:
        scenario, (mesh, stations) = self._scenario, self._level(height)
        team, far = np.unique(np.concatenate(list(facing.values()))), 1e3 * scenario.size
        runs = self._roadmap.distances(state.defenders[team], stations).clip(max=far)
        runs -= scenario.capture_radii[team, None]
        # By when each defender can capture at each point, and when each attacker gets there.
        deadlines = runs / scenario.defender_speeds[team, None]
        ways = self._roadmap.distances(state.attackers[list(facing)], stations)
        sets = {}
        for (attacker, coalition), way in zip(facing.items(), ways, strict=True):
            speed = scenario.attacker_speeds[attacker]
            deadline = deadlines[np.searchsorted(team, coalition)].min(axis=0, initial=far / speed)
            outline = mesh.where_positive(np.where(way < far, deadline * speed - way, -far))
            if (scenario.defender_speeds[coalition] < speed).any():
                # It outruns a slower defender to places beyond, but may have no safe way there.
                outline = _piece_at(outline, state.attackers[attacker, :2] - self._origin[:2])
            drawn = outline.simplify(_DETAIL * self.spacing)
            sets[attacker] = Stack.flat(drawn, height - self._origin[2])
        return sets

    def _prepare(self, height: float) -> tuple[Mesh, Stations]:
        span, enclosure = (height, height), self._scenario.arena.enclosure
        (floor,) = self._roadmap.space.floors_within(span)
        if enclosure.dimension == 3:
            floor &= footprint(enclosure, span, sides=ROUND_SIDES)
        mesh = Mesh(shapely.transform(floor, lambda p: p - self._origin[:2]), self.spacing)
        points = lift(mesh.points + self._origin[:2]) + np.array([0, 0, height])
        return mesh, self._roadmap.stations(points)

    def _levels(self) -> Floats:
        low, high = self._scenario.arena.heights(0.0)
        return np.unique(low + (high - low) * (np.arange(_LEVELS) + 0.5) / _LEVELS)


def _piece_at(outline: Outline, point: Floats) -> Outline:
    return min(shapely.get_parts(outline), key=shapely.Point(point).distance, default=outline)
