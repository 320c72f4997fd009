"""Ways round robots that have come to rest, which no roadmap knows of."""

import math
from typing import NamedTuple

import numpy as np
from numba import boolean, float64

from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths
from ra_core.numerics.jit import compiled_for, inlined, reads
from ra_core.numerics.vectors import Vector
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import Team, berth_of, roadmap_of, stride_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# Places round a parked robot, in 2D and in 3D: about 30° apart.
_RING, _SPHERE = 12, 48
# A way is planned this much wider than it has to stay, so that a robot can follow it roughly.
_WIDER = 1.06
# From too near a robot, a way only has to keep this share of its distance.
_KEPT = 1 - 1e-9
_MOST_PARKED, _MOST_CORNERS = 8, 48
# A way is planned anew once its robot may have gone so many times the gap that it keeps.
_RETHINK = 0.5


class Detours(NamedTuple):
    """The `lengths` (K,) of the ways to some goals, infinite for none, and their first `bends`."""

    lengths: Floats
    bends: Floats


class Leg(NamedTuple):
    """The next bend of a way that was planned at `time`; None if there was no way."""

    time: float
    bend: Floats | None


def parked_robots(state: State) -> Floats:
    """Attackers that are captured or have arrived, and defenders that have dropped out (P, n)."""
    return np.vstack([state.attackers[~state.active], state.defenders[~state.available]])


class Bypass:
    """Turns a robot aside if its way to a goal is blocked, onto the shortest that is not."""

    def __init__(self, scenario: Scenario, margins: Margins, team: Team = "defenders") -> None:
        self._scenario, self._margins, self._team, bulk = scenario, margins, team, margins.bulk
        self._radius = getattr(bulk, team) + max(bulk.defenders, bulk.attackers)
        walled = scenario.arena.walled
        self._roadmap = roadmap_of(scenario, margins, team) if walled else None
        self._berth = berth_of(scenario, margins, team)
        self._ring = _ring(scenario.dimension) * self._radius * _WIDER
        self._legs: dict[int, Leg] = {}
        self._ringed, self._rings = b"", dict[int, Floats]()

    def velocity(
        self, state: State, robot: int, goal: Floats, short_by: float, parked: Floats
    ) -> Floats | None:
        """At top speed, for a place `short_by` from the goal; None if its usual way will do."""
        if not self._radius or not len(parked):
            return None
        here = getattr(state, self._team)[robot]
        speed = getattr(self._scenario, self._team)[robot].max_speed
        usual = self._usual(here, goal)
        if not _blocked(usual, short_by, parked, self._radius):
            self._legs.pop(robot, None)
            return None
        leg, stride = self._legs.get(robot), stride_of(self._scenario, self._margins, speed)
        fresh = leg and 0 <= state.time - leg.time < _RETHINK * self._radius / speed
        if not leg or not fresh or (leg.bend is not None and lengths(leg.bend - here) < stride / 2):
            (length,), (bend,) = self.detours(usual, goal[None], short_by, parked, stride)
            leg = self._legs[robot] = Leg(state.time, bend if length < np.inf else None)
        if leg.bend is None or not (distance := lengths(leg.bend - here)):
            return None
        return np.asarray((leg.bend - here) * (speed / distance))

    def detours(
        self, usual: Floats, goals: Floats, short_by: float, parked: Floats, stride: float
    ) -> Detours:
        """From the start of a usual way (B, n) to goals (K, n) near its end.

        Robots in the last `short_by` metres do not count, nor bends within a `stride`.
        """
        places = self._bends_near(usual, parked)
        nodes = np.vstack([usual[0], places[lengths(places - usual[0]) > stride]])
        ends = np.vstack([nodes, goals])
        in_sight = np.ones((len(nodes), len(ends)), bool)
        if self._roadmap is not None:
            space = self._roadmap.space
            entries, (one, other) = space.nearest(ends), np.nonzero(np.triu(in_sight, 1))
            in_sight[one, other] = space.sees(entries[one], entries[other])
        found, first = _shortest(ends, in_sight, short_by, parked, self._radius)
        return Detours(found[len(nodes) :], ends[first[len(nodes) :]])

    def _usual(self, here: Floats, goal: Floats) -> Floats:
        if self._roadmap is None:
            return np.array([here, goal])
        return self._roadmap.route(here, goal)[:, : len(here)]

    def _bends_near(self, usual: Floats, parked: Floats) -> Floats:
        """Free places round the parked robots and at corners, as near the usual way as any."""

        def nearest(points: Floats, count: int) -> Indices:
            return np.argsort(_gaps(usual[:-1], usual[1:], points).min(axis=0))[:count]

        places = self._places_round(nearest(parked, _MOST_PARKED).tolist(), parked)
        if self._roadmap is None:
            return places
        corners = self._roadmap.corners.points[:, : usual.shape[1]]
        bends = np.vstack([corners[nearest(corners, _MOST_CORNERS)], usual[1:-1]])
        return np.vstack([places, bends[self._clear(bends, parked)]])

    def _places_round(self, robots: list[int], parked: Floats) -> Floats:
        """The free places on these robots' rings, which the whole team's detours share."""
        if parked.tobytes() != self._ringed:
            self._ringed, self._rings = parked.tobytes(), {}
        if new := [robot for robot in robots if robot not in self._rings]:
            rings = parked[new, None] + self._ring
            places = rings.reshape(-1, parked.shape[1])
            free = self._scenario.arena.enclosure.depth(places) >= self._berth
            free &= self._clear(places, parked)
            if self._roadmap is not None:
                free &= self._roadmap.space.contains(places)
            for robot, ring, own in zip(new, rings, free.reshape(len(new), -1), strict=True):
                self._rings[robot] = ring[own]
        return np.concatenate([self._ring[:0], *(self._rings[robot] for robot in robots)])

    def _clear(self, places: Floats, parked: Floats) -> Flags:
        return np.asarray((lengths(places[:, None] - parked) >= self._radius).all(axis=1))


@inlined
def _gap(start: Vector, end: Vector, point: Vector) -> float:
    along, offset = v.subtract(end, start), v.subtract(point, start)
    share = v.dot(along, offset) / (v.dot(along, along) + 1e-300)
    return float(v.norm(v.add_scaled(offset, -min(max(share, 0.0), 1.0), along)))


@compiled_for(reads(float64, 2), reads(float64, 2), reads(float64, 2))
def _gaps(starts: Floats, ends: Floats, points: Floats) -> Floats:
    """From each of L lines to each of P points (L, P)."""
    gaps = np.empty((len(starts), len(points)))
    for line in range(len(starts)):
        for k in range(len(points)):
            gaps[line, k] = _gap(
                v.position(starts, line), v.position(ends, line), v.position(points, k)
            )
    return gaps


@inlined
def _closes_in(start: Vector, end: Vector, short_by: float, parked: Floats, radius: float) -> bool:
    """Whether a line, less its last `short_by` metres, closes in on a robot within `radius`."""
    span = v.norm(v.subtract(end, start))
    east, north = end[0] - start[0], end[1] - start[1]
    end = v.add_scaled(end, short_by / (span + 1e-300), v.subtract(start, end))
    for k in range(len(parked) if span > short_by else 0):
        robot = v.position(parked, k)
        if abs(east * (robot[1] - start[1]) - north * (robot[0] - start[0])) > radius * span:
            continue  # Most are well beside the line, even when seen from above.
        gap = _gap(start, end, robot)
        if gap < radius and gap < _KEPT * v.norm(v.subtract(robot, start)):
            return True
    return False


@compiled_for(reads(float64, 2), reads(boolean, 2), float64, reads(float64, 2), float64)
def _shortest(
    ends: Floats, in_sight: Flags, short_by: float, parked: Floats, radius: float
) -> tuple[Floats, Indices]:
    """Dijkstra's method from the first of V nodes, which the goals follow in `ends` (V + K, n).

    Gives each end's distance, and the end that its way goes to first.
    """
    found, first = np.full(len(ends), np.inf), np.zeros(len(ends), np.int64)
    settled = np.zeros(len(in_sight), np.bool_)
    node, found[0] = 0, 0.0
    while node >= 0:
        settled[node], here = True, v.position(ends, node)
        for end in range(len(ends)):
            there, spared = v.position(ends, end), short_by * (end >= len(settled))
            length = found[node] + v.norm(v.subtract(there, here))
            better = length < found[end] and in_sight[min(node, end), max(node, end)]
            if better and not _closes_in(here, there, spared, parked, radius):
                found[end], first[end] = length, first[node] if node else end
        node, least = -1, math.inf
        for other in range(len(settled)):
            if not settled[other] and found[other] < least:
                node, least = other, found[other]
    return found, first


@compiled_for(reads(float64, 2), float64, reads(float64, 2), float64)
def _blocked(bends: Floats, short_by: float, parked: Floats, radius: float) -> bool:
    """`_closes_in` for a way of several legs."""
    for leg in range(len(bends) - 1, 0, -1):
        start, end = v.position(bends, leg - 1), v.position(bends, leg)
        if _closes_in(start, end, short_by, parked, radius):
            return True
        short_by = max(short_by - v.norm(v.subtract(end, start)), 0.0)
    return False


def _ring(dimension: int) -> Floats:
    """Points round the unit ball, such that the line between two neighbours passes outside it."""
    if dimension == 2:
        angles = np.arange(_RING) * math.tau / _RING
        return np.column_stack([np.cos(angles), np.sin(angles)]) / math.cos(math.pi / _RING)
    turns = np.arange(_SPHERE) * math.pi * (3 - math.sqrt(5))  # Fibonacci's lattice
    z = np.linspace(-1, 1, 2 * _SPHERE + 1)[1::2]
    level = np.sqrt(1 - z**2)[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    return np.column_stack([level, z]) / math.cos(math.pi / _RING)
