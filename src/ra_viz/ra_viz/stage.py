"""What every view of one scenario shares: its scenery, its scale, and the sets to draw."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ra_core.numerics.arrays import Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_core.scenario.models import DifferentialDrive
from ra_core.scenario.state import Frame, State
from ra_core.solver.srs import reach
from ra_viz.solids import Solid, directions, hull, polygon, solid_of

# With more robots than this, names are left out and everything is drawn more lightly.
_CROWD = 30
# An arena farther than this many of its diagonals from zero is drawn about an origin of its own.
_FAR = 100
_FEWEST_RAYS = {2: 24, 3: 16}
# An outline keeps one corner for each such turn, in radians.
_TURN = math.radians(2)


class Region(NamedTuple):
    """An attacker's safe-reachable set, and whether its coalition is sure to win."""

    attacker: int
    winning: bool
    solid: Solid


class Stage:
    """A scenario made ready to draw. All its points are (..., 3), counted from `origin`.

    Attributes:
        origin: Zero, unless the arena lies so far out that single precision would blur it.
        ground: The domain's lowest corners: three or more if it has a level floor.
        radii: How large to draw each robot: true to size, but never too small to see.
        wheeled: The robots whose heading matters. The others are drawn facing the way they go.
        landmarks: The points of the domain that rays spread evenly would miss.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        middle = np.mean(scenario.domain.bounds, axis=0)
        far = np.abs(middle).max() > _FAR * scenario.size
        self.origin = far * middle.round(-math.ceil(math.log10(scenario.size))) + 0.0
        self.domain = solid_of(scenario.domain, self.origin)
        self.target = solid_of(scenario.target, self.origin)
        heights = self.domain.corners[:, 2]
        self.ground = self.domain.corners[heights == heights.min()]
        self.crowded = len(scenario.robots) > _CROWD
        least = 0.011 * scenario.size * max(self.share**0.4, 0.3)
        self.radii = np.array([max(r.model.body_radius, least) for r in scenario.robots])
        drives = [robot.model.drive for robot in scenario.robots]
        self.wheeled = np.array([isinstance(each, DifferentialDrive) for each in drives], bool)
        self.landmarks = _landmarks(self.domain, scenario.dimension)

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
        regions = []
        for attacker in np.flatnonzero(state.active).tolist():
            facing = state.available & (assignment.attacker_of == attacker)
            against = np.flatnonzero(facing if facing.any() else state.available)
            solid = self.srs(state, attacker, against, rays)
            regions.append(Region(attacker, attacker in assignment.winning, solid))
        return regions

    def srs(self, state: State, attacker: int, coalition: Iterable[int], rays: int) -> Solid:
        """An SRS with its true capture radii. Every corner lies exactly on its boundary."""
        dimension, position = self.scenario.dimension, self.place(state.attackers[attacker])
        aims = self._aims(position, max(int(rays * self.share), _FEWEST_RAYS[dimension]))
        distances = reach(self.scenario, state, attacker, coalition, aims[:, :dimension])
        boundary = position + distances[:, None] * aims
        if dimension == 3 or not distances.any():
            return hull(boundary)
        return polygon(_bends(boundary[np.argsort(np.arctan2(aims[:, 1], aims[:, 0]))]))

    def _aims(self, position: Floats, count: int) -> Floats:
        """Directions spread over the domain's own proportions, and straight at its landmarks."""
        spread = lift(directions(self.scenario.dimension, count))
        stride = math.ceil(len(self.landmarks) / count)
        extents = np.ptp(self.domain.corners, axis=0)
        aims = np.concatenate([spread * extents, self.landmarks[::stride] - position])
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
        guaranteed = frame.state.active[list(frame.decision.assignment.winning)].sum()
        return cls(int(guaranteed), captured, len(frame.outcomes) - captured)

    def __str__(self) -> str:
        return f"{self.guaranteed} guaranteed, {self.captured} captured, {self.arrived} arrived"


def matchups(frame: Frame) -> Indices:
    """Each defender that faces an active attacker, and that attacker (K, 2), among all robots."""
    state, attacker_of = frame.state, frame.decision.assignment.attacker_of
    # NOBODY is -1, and so finds the False at the end.
    busy = np.flatnonzero(state.available & np.append(state.active, False)[attacker_of])
    return np.column_stack([busy, len(attacker_of) + attacker_of[busy]])


def _landmarks(domain: Solid, dimension: int) -> Floats:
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
