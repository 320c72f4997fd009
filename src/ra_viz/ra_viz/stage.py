"""What every view of one scenario shares: its scenery, its scale, and the sets to draw."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from ra_core.numerics.arrays import Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_core.scenario.state import Frame, State
from ra_core.solver.srs import reach, to_wall
from ra_viz.scenery import Body, scenery_of
from ra_viz.solids import directions, hull, polygon
from ra_viz.stacks import Stack
from ra_viz.walled_sets import WalledSets

# With more robots than this, names are left out and everything is drawn more lightly.
_CROWD = 30
# An arena farther than this many of its diagonals from zero is drawn about an origin of its own.
_FAR = 100
_FEWEST_RAYS = {2: 24, 3: 16}
# Among walls, a mesh takes the place of the rays, with so many points for each.
_POINTS_PER_RAY = {2: 8.0, 3: 3.0}
# An outline keeps one corner for each such turn, in radians.
_TURN = math.radians(2)


class Region(NamedTuple):
    """An attacker's safe-reachable set, and whether it is sure to be stopped."""

    attacker: int
    winning: bool
    solid: Body


class Stage:
    """A scenario made ready to draw. All its points are (..., 3), counted from `origin`.

    Attributes:
        origin: Zero, unless the arena lies so far out that single precision would blur it.
        domain, ground, walls, targets: As in `Scenery`.
        radii: How large to draw each robot: true to size, but never too small to see.
        wheeled: The robots whose heading matters. The others are drawn facing the way they go.
        rotors: The robots that fly on four.
        landmarks: The points of the domain that rays spread evenly would miss.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        middle = np.mean(scenario.domain.bounds, axis=0)
        far = np.abs(middle).max() > _FAR * scenario.size
        self.origin = far * middle.round(-math.ceil(math.log10(scenario.size))) + 0.0
        self.domain, self.ground, self.walls, self.targets = scenery_of(scenario.arena, self.origin)
        self.crowded = len(scenario.robots) > _CROWD
        least = 0.011 * scenario.size * max(self.share**0.4, 0.3)
        self.radii = np.array([max(r.model.body_radius, least) for r in scenario.robots])
        kinds = np.array([robot.model.kind for robot in scenario.robots], str)
        self.wheeled, self.rotors = kinds == "unicycle", kinds == "quadrotor"
        self.landmarks = _landmarks(self.domain, scenario.dimension)
        self._extents = np.ptp(self.domain.corners, axis=0)
        self._walled_sets = cache(lambda points: WalledSets(scenario, self.origin, points))

    @property
    def share(self) -> float:
        """The share of full detail that each robot gets: 1 unless there is a crowd."""
        return _CROWD / max(len(self.scenario.robots), _CROWD)

    def place(self, points: Floats) -> Floats:
        """From the world's coordinates (..., n) to the stage's (..., 3)."""
        return lift(points - self.origin)

    def positions(self, state: State) -> Floats:
        return self.place(np.concatenate([state.defenders, state.attackers]))

    def regions(self, frame: Frame, rays: int) -> list[Region]:
        """Each active attacker's SRS against its coalition, or the whole team if it has none."""
        state, assignment = frame.state, frame.decision.assignment
        facing = {}
        for attacker in np.flatnonzero(state.active).tolist():
            own = state.available & (assignment.attacker_of == attacker)
            facing[attacker] = np.flatnonzero(own if own.any() else state.available)
        stopped = {*assignment.winning, *assignment.shut_out}
        sets = self.sets(state, facing, rays)
        return [Region(attacker, attacker in stopped, sets[attacker]) for attacker in facing]

    def srs(self, state: State, attacker: int, coalition: Iterable[int], rays: int) -> Body:
        return self.sets(state, {attacker: np.fromiter(coalition, np.int64)}, rays)[attacker]

    def sets(self, state: State, facing: Mapping[int, Indices], rays: int) -> Mapping[int, Body]:
        """Each attacker's SRS against some defenders, with their true capture radii."""
        dimension = self.scenario.dimension
        if self.walls is not None:
            points = rays * _POINTS_PER_RAY[dimension] * max(self.share, 0.25)
            return self._walled_sets(int(points))(state, facing)
        rays = max(int(rays * self.share), _FEWEST_RAYS[dimension])
        return {j: self._open_set(state, j, team, rays) for j, team in facing.items()}

    def capture_outlines(self, state: State, count: int) -> Floats:
        """(D, count, 3) the level rim of each available defender's reach, which walls cut short."""
        shown = state.available & (self.scenario.capture_radii > 0)
        centres, around = state.defenders[shown], lift(directions(2, count))
        radii = self.scenario.capture_radii[shown, None].repeat(count, axis=1)
        if self.walls is not None:
            aims = around[:, : self.scenario.dimension]
            for centre, row in zip(centres, radii, strict=True):
                np.minimum(row, to_wall(self.scenario, centre, aims), out=row)
        return self.place(centres)[:, None] + radii[..., None] * around

    def _open_set(self, state: State, attacker: int, team: Indices, rays: int) -> Body:
        """Every corner lies exactly on the set's boundary."""
        scenario, position = self.scenario, self.place(state.attackers[attacker])
        convex = (scenario.defender_speeds[team] >= scenario.attacker_speeds[attacker]).all()
        level = scenario.dimension == 2 or not convex
        aims = self._aims(position, rays, level)
        distances = reach(scenario, state, attacker, team, aims[:, : scenario.dimension])
        boundary = position + distances[:, None] * aims
        if not level or not distances.any():
            return hull(boundary)
        outline = _bends(boundary[np.argsort(np.arctan2(aims[:, 1], aims[:, 0]))])
        if convex or len(outline) < 3:
            return polygon(outline)
        return Stack.flat(shapely.Polygon(outline[:, :2]).buffer(0), position[2])

    def _aims(self, position: Floats, count: int, level: bool) -> Floats:
        """Directions spread over the domain's own proportions, and straight at its landmarks."""
        spread = lift(directions(2 if level else 3, count))
        stride = math.ceil(len(self.landmarks) / count)
        aims = np.concatenate([spread * self._extents, self.landmarks[::stride] - position])
        aims[:, 2] *= not level
        norms = lengths(aims)
        return aims[norms > 0] / norms[norms > 0, None] if norms.any() else spread


class Trails:
    """Where every robot has been, in a number of points that does not grow with the game."""

    def __init__(self, stage: Stage, most: int = 64) -> None:
        self._stage, self._most = stage, max(int(most * stage.share), 6)
        self._points: list[Floats] = []
        self._seen, self._stride = 0, 1

    def extend(self, state: State) -> Floats:
        """Take in the next state, and return the trails (T, N + M, 3) that end in it."""
        now = self._stage.positions(state)
        trails = np.array([*self._points, now])
        if self._seen % self._stride == 0:
            self._points.append(now)
        self._seen += 1
        if len(self._points) > self._most:
            self._points, self._stride = self._points[::2], 2 * self._stride
        return trails


class Score(NamedTuple):
    """How many attackers are in each state. `guaranteed` counts those still in play."""

    guaranteed: int
    captured: int
    arrived: int

    @classmethod
    def of(cls, frame: Frame) -> "Score":
        captured = sum(outcome.captured for outcome in frame.outcomes)
        # An assignment outlives a capture by a few ticks.
        assignment = frame.decision.assignment
        guaranteed = frame.state.active[[*assignment.winning, *assignment.shut_out]].sum()
        return cls(int(guaranteed), captured, len(frame.outcomes) - captured)

    def __str__(self) -> str:
        return f"{self.guaranteed} guaranteed, {self.captured} captured, {self.arrived} arrived"


def matchups(frame: Frame) -> Indices:
    """Each defender that faces an active attacker, and that attacker (K, 2), among all robots."""
    state, attacker_of = frame.state, frame.decision.assignment.attacker_of
    # NOBODY is -1, and so finds the False at the end.
    busy = np.flatnonzero(state.available & np.append(state.active, False)[attacker_of])
    return np.column_stack([busy, len(attacker_of) + attacker_of[busy]])


def _landmarks(domain: Body, dimension: int) -> Floats:
    """Its corners, and in 3D some points along its edges."""
    if dimension == 2 or len(domain.corners) > 16:
        return domain.corners
    starts, ends = domain.edges[:, 0], domain.edges[:, 1]
    along = [starts + share * (ends - starts) for share in np.arange(1, 8) / 8]
    return np.concatenate([domain.corners, *along])


def _bends(outline: Floats) -> Floats:
    """A convex outline without the points at which it hardly turns."""
    steps = np.diff(outline, axis=0, append=outline[:1])
    moves = lengths(steps) > 1e-9 * lengths(steps).max()
    if not moves.any():
        return outline[:1]
    sectors = np.arctan2(steps[moves, 1], steps[moves, 0]) / _TURN
    # The offset keeps the rounding error along an axis-aligned wall within one sector.
    sectors = np.floor(sectors + 0.25) % round(2 * np.pi / _TURN)
    return outline[moves][sectors != np.roll(sectors, 1)]
