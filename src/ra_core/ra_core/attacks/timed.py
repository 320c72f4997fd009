"""Attacks on a fence and on keepers: all at one time, and all at one place."""

from collections.abc import Callable

import numpy as np

from ra_core.attacks.basic import Optimal
from ra_core.geometry.rim import aims
from ra_core.numerics.arrays import Floats, Indices, lengths
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import Team, navigator, roadmap_of
from ra_core.rules.world import ideal_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# In capture radii: how near a defender flushes out one who waits, and how wide one is passed.
_FLUSHED, _PASSED = 2.0, 1.05
# Gaps are sought anew after this many look-aheads.
_RETHINK = 5


class Rush:
    """Each attacker waits so as to arrive with the farthest, and then plays `optimal`.

    A keeper can meet many attackers in turn, but only one at a time.
    """

    def __init__(self, scenario: Scenario, margins: Margins | None = None) -> None:
        self._scenario, self._optimal = scenario, Optimal(scenario, margins=margins)
        self._ways = _ways_to_the_rim(scenario, margins or ideal_margins(scenario), "attackers")
        self._starts: Floats | None = None

    def __call__(self, state: State) -> Floats:
        scenario = self._scenario
        if self._starts is None:
            ways = self._ways(state.attackers).min(axis=1, initial=np.inf)
            times = np.where(np.isfinite(ways) & state.active, ways / scenario.attacker_speeds, 0)
            self._starts = state.time + times.max(initial=0.0) - times
        near = (
            lengths(state.attackers[:, None] - state.defenders) < _FLUSHED * scenario.capture_radii
        )
        self._starts[(near & state.available).any(axis=1)] = -np.inf
        return np.asarray(self._optimal(state) * (state.time >= self._starts)[:, None])


class Gap:
    """Each attacker makes for the nearest part of the rim that the team is too late for, or else
    for the part that it will cover last. It skirts the capture regions on the way.
    """

    def __init__(self, scenario: Scenario, margins: Margins | None = None) -> None:
        margins = margins or ideal_margins(scenario)
        self._scenario, self._rim = scenario, _rim(scenario)
        self._theirs = _ways_to_the_rim(scenario, margins, "attackers")
        self._ours = _ways_to_the_rim(scenario, margins, "defenders")
        self._head_for = navigator(scenario, margins, "attackers")
        self._look_ahead, self._chosen_at = margins.look_ahead, -np.inf

    def __call__(self, state: State) -> Floats:
        if not len(self._rim):
            return np.zeros(state.attackers.shape)
        if not 0 <= state.time - self._chosen_at < _RETHINK * self._look_ahead:
            self._chosen_at, self._gaps = state.time, self._choose(state)
        velocities = self._head_for(
            self._rim, self._gaps, state.attackers, self._scenario.attacker_speeds
        )
        return self._skirting(state, velocities) if state.available.any() else velocities

    def _choose(self, state: State) -> Indices:
        scenario, never = self._scenario, 1e6 * self._scenario.max_duration
        runs = self._ours(state.defenders) - scenario.capture_radii[:, None]
        covered = (runs / scenario.defender_speeds[:, None])[state.available].min(
            axis=0, initial=never
        )
        arrivals = self._theirs(state.attackers) / scenario.attacker_speeds[:, None]
        leads = covered - arrivals
        best = leads.max(axis=1, keepdims=True)
        nearest = np.where(leads >= best / 2, arrivals, np.inf).argmin(axis=1)
        last = np.where(np.isfinite(arrivals), covered, -np.inf).argmax(axis=1)
        return np.where(best[:, 0] > 0, nearest, last)

    def _skirting(self, state: State, velocities: Floats) -> Floats:
        """Turned along the tangent to the nearest capture region, where they would enter it."""
        scenario, speeds = self._scenario, lengths(velocities)
        offsets = state.defenders - state.attackers[:, None]
        radii = _PASSED * scenario.capture_radii + scenario.defender_speeds * self._look_ahead
        nearest = np.where(state.available, lengths(offsets) - radii, np.inf).argmin(axis=1)
        offsets, radii = offsets[np.arange(len(nearest)), nearest], radii[nearest]
        distances = np.maximum(lengths(offsets), 1e-300)
        towards, sines = offsets / distances[:, None], np.minimum(radii / distances, 1.0)
        closing, cosines = (velocities * towards).sum(axis=1), np.sqrt(1 - sines**2)
        aside = velocities - closing[:, None] * towards
        aside[:, :2] += 1e-9 * speeds[:, None] * towards[:, 1::-1] * (1, -1)  # Ties go right.
        aside /= np.maximum(lengths(aside), 1e-300)[:, None]
        tangents = speeds[:, None] * (cosines[:, None] * towards + sines[:, None] * aside)
        to_go = lengths(self._rim[self._gaps] - state.attackers)
        blocked = (closing > speeds * cosines) & (
            distances * cosines < np.minimum(to_go, 3 * radii)
        )
        return np.where(blocked[:, None], tangents, velocities)


def _rim(scenario: Scenario) -> Floats:
    """Points (S, n) at which the target can be entered."""
    shapes = scenario.domain, scenario.target
    if all(shape.compiled or not shape.convex for shape in shapes):
        return aims(scenario.arena)
    return scenario.target.project(scenario.starts[len(scenario.defenders) :])


def _ways_to_the_rim(
    scenario: Scenario, margins: Margins, team: Team
) -> Callable[[Floats], Floats]:
    rim = _rim(scenario)
    if not scenario.arena.walled:
        return lambda points: lengths(points[:, None] - rim)
    roadmap = roadmap_of(scenario, margins, team)
    stations = roadmap.stations(rim)
    return lambda points: roadmap.distances(points, stations)
