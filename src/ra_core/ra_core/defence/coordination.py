"""Coordination: from who faces whom to each defender's velocity."""

from typing import NamedTuple, Protocol

import numpy as np

from ra_core.defence.coalitions import padded, pairs_of
from ra_core.defence.fence.steering import Duties
from ra_core.numerics.arrays import Floats, Indices
from ra_core.rules.margins import Margins
from ra_core.rules.motion import head_for
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Assignment, State
from ra_core.solver import Programs, blank


class Steering(NamedTuple):
    """Velocities (N, n), and each attacker's waypoint (M, n) and clearance (M,) or NaN."""

    velocities: Floats
    waypoints: Floats
    clearances: Floats


class Tactics(Protocol):
    def steer(self, state: State, attacker_of: Indices) -> tuple[Floats, Floats, Floats]: ...


class Coordinator:
    """Steers any number of coalitions: as the paper does in its arena, and else among walls."""

    def __init__(self, scenario: Scenario, margins: Margins, reference: bool = False) -> None:
        self._duties = Duties(scenario, margins)
        self._tactics: Tactics
        if scenario.arena.plain:
            self._tactics = DualMode(scenario, margins, reference)
        else:
            from ra_core.defence.walls.coordination import WalledTactics

            self._tactics = WalledTactics(scenario, margins)

    def steer(self, state: State, attacker_of: Indices) -> Steering:
        """A velocity for each defender that faces an active attacker, and zero for the others."""
        return Steering(*self._tactics.steer(state, attacker_of))

    def carry_out(self, state: State, assignment: Assignment) -> Steering:
        """Like `steer`, and with the assignment's posts, gates and errands."""
        if not assignment.beyond_pairs:
            return self.steer(state, assignment.attacker_of)
        steered, velocities = self._duties.steer(state, assignment)
        chasing = assignment.attacker_of.copy()
        chasing[steered] = NOBODY
        steering = self.steer(state, chasing)
        steering.velocities[steered] = velocities
        return steering


class DualMode:
    """Every member heads at full speed for its coalition's waypoint, warm-started each tick."""

    def __init__(self, scenario: Scenario, margins: Margins, reference: bool) -> None:
        self._scenario = scenario
        self._programs = Programs(scenario, scenario.capture_radii - margins.steering, reference)
        self._lineup: tuple[bytes, ...] = ()
        self._faced = np.empty(0, np.int64)
        self._solutions = blank(0)
        self._among_parked = None
        if margins.bulk.apart:
            from ra_core.defence.among_parked import AmongParked

            self._among_parked = AmongParked(scenario, margins)

    def steer(self, state: State, attacker_of: Indices) -> tuple[Floats, Floats, Floats]:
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
        if self._among_parked:
            self._among_parked.correct(state, self._goal_of, waypoints, velocities)
        return velocities, waypoints, clearances

    def _regroup(self, state: State, attacker_of: Indices) -> None:
        busy = state.available & np.append(state.active, False)[attacker_of]
        self._goal_of = np.where(busy, attacker_of, NOBODY)
        self._no_waypoints = np.full(state.attackers.shape, np.nan)
        pairs = pairs_of(self._goal_of)
        known = blank(len(state.attackers))
        known[self._faced] = self._solutions
        self._faced, self._coalitions = np.array(list(pairs), np.int64), padded(pairs.values())
        self._solutions = known[self._faced]
