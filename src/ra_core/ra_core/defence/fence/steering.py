"""From posts, gates and errands to velocities."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ra_core.numerics.arrays import NOBODY, Floats, Point, lengths, limit_speed
from ra_core.numerics.rows import lift
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import navigator, stride_of
from ra_core.scenario import Scenario
from ra_core.scenario.duties import Gate
from ra_core.scenario.state import Assignment, State, opening_state

if TYPE_CHECKING:
    from ra_core.defence.fence.leads import Leads


class Duties:
    """Steers the defenders that an assignment gives something else to do than to give chase."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._scenario, self._margins = scenario, margins
        self._follow = navigator(scenario, margins, "defenders") if scenario.arena.walled else None
        self._bypass = None
        if margins.bulk.apart:
            from ra_core.rules.bypass import Bypass

            self._bypass = Bypass(scenario, margins)
        speeds = scenario.defender_speeds
        self._strides = np.array([stride_of(scenario, margins, speed) for speed in speeds])
        if scenario.defender_speeds.min(initial=np.inf) < scenario.attacker_speeds.max(initial=0):
            # A rehearsal, so that the first gate has nothing left to load.
            origin = scenario.starts[:1]
            gate_step(scenario, opening_state(scenario), Gate(origin, origin, 0.0), 0, 0, 1.0)

    def steer(self, state: State, assignment: Assignment) -> tuple[list[int], Floats]:
        """Those defenders, and their velocities."""
        speeds, goals = self._scenario.defender_speeds, state.defenders.copy()
        places = dict(assignment.fence.posts) if assignment.fence else {}
        places |= self._errands(state, assignment)
        for defender, place in places.items():
            goals[defender] = place
        if self._follow:
            goal_of = np.full(len(goals), NOBODY)
            goal_of[list(places)] = list(places)
            velocities = self._follow(goals, goal_of, state.defenders, speeds)
        else:
            gains = (speeds / self._strides)[:, None]
            velocities = limit_speed((goals - state.defenders) * gains, speeds)
        if self._bypass:
            parked = np.vstack([state.attackers[~state.active], state.defenders[~state.available]])
            for defender in places:
                if lengths(goals[defender] - state.defenders[defender]) > self._strides[defender]:
                    turned = self._bypass.velocity(state, defender, goals[defender], 0.0, parked)
                    velocities[defender] = velocities[defender] if turned is None else turned
        for defender, gate in assignment.gates.items():
            attacker, stride = int(assignment.attacker_of[defender]), self._strides[defender]
            if state.active[attacker]:
                move = gate_step(self._scenario, state, gate, defender, attacker, stride)
                velocities[defender] = move * speeds[defender] / stride
        steered = [each for each in (*places, *assignment.gates) if state.available[each]]
        return steered, velocities[steered]

    def _errands(self, state: State, assignment: Assignment) -> dict[int, Point]:
        """The goals of the keepers whom neither a post nor a pair needs now."""
        goals = {i: goal for i, (goal, until) in assignment.errands.items() if state.time < until}
        for attacker, team in assignment.winning.items():
            away = state.active[attacker] and not goals.keys().isdisjoint(team)
            if away and self._leads.in_hand(state, attacker, team) <= 0:
                goals = {i: goal for i, goal in goals.items() if i not in team}
        return goals

    @cached_property
    def _leads(self) -> "Leads":
        from ra_core.defence.fence.leads import Leads

        return Leads(self._scenario, self._margins)


def gate_step(
    scenario: Scenario, state: State, gate: Gate, defender: int, attacker: int, stride: float
) -> Floats:
    """The move (n,), of at most a stride, that leaves a gate most to spare."""
    from ra_core.defence.walls.step import best_step

    ratio = float(scenario.defender_speeds[defender] / scenario.attacker_speeds[attacker])
    places = lift(gate.stands), lift(gate.sentinels), np.ones(len(gate.stands), bool)
    ends = lift([state.defenders[defender], state.attackers[attacker]])
    move, _, _ = best_step(*places, ends, ratio, float(stride), scenario.dimension)
    return np.array(move[: scenario.dimension])
