"""Dual-mode defence coordination: every member of a coalition heads for the same waypoint."""

from typing import NamedTuple

import numpy as np

from ra_core.defence.coalitions import padded, pairs_of
from ra_core.numerics.arrays import Floats, Indices
from ra_core.rules.margins import Margins
from ra_core.rules.motion import head_for
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, State
from ra_core.solver import Programs, blank


class Steering(NamedTuple):
    """Velocities (N, n), and each attacker's waypoint (M, n) and clearance (M,) or NaN."""

    velocities: Floats
    waypoints: Floats
    clearances: Floats


class Coordinator:
    """Steers any number of coalitions, each warm-started from its last tick."""

    def __init__(self, scenario: Scenario, margins: Margins, reference: bool = False) -> None:
        self._scenario = scenario
        self._programs = Programs(scenario, scenario.capture_radii - margins.steering, reference)
        self._lineup: tuple[bytes, ...] = ()
        self._faced = np.empty(0, np.int64)
        self._solutions = blank(0)

    def steer(self, state: State, attacker_of: Indices) -> Steering:
        """Full speed at the waypoint for each defender that faces an active attacker, else zero."""
        lineup = attacker_of.tobytes(), state.active.tobytes(), state.available.tobytes()
        if lineup != self._lineup:
            self._lineup = lineup
            self._regroup(state, attacker_of)
        solutions = self._programs.solve(state, self._faced, self._coalitions, warm=self._solutions)
        waypoints, clearances = self._no_waypoints.copy(), self._no_waypoints[:, 0].copy()
        waypoints[self._faced] = solutions["waypoint"][:, : self._scenario.dimension]
        clearances[self._faced] = solutions["clearance"]
        speeds = self._scenario.defender_speeds
        velocities = head_for(waypoints, self._goal_of, state.defenders, speeds)
        return Steering(velocities, waypoints, clearances)

    def _regroup(self, state: State, attacker_of: Indices) -> None:
        busy = state.available & np.append(state.active, False)[attacker_of]
        self._goal_of = np.where(busy, attacker_of, NOBODY)
        self._no_waypoints = np.full(state.attackers.shape, np.nan)
        pairs = pairs_of(self._goal_of)
        known = blank(len(state.attackers))
        known[self._faced] = self._solutions
        self._faced, self._coalitions = np.array(list(pairs), np.int64), padded(pairs.values())
        self._solutions = known[self._faced]
