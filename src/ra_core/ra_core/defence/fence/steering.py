"""From posts, gates and errands to velocities."""

import numpy as np

from ra_core.defence.fence import gates
from ra_core.numerics.arrays import NOBODY, Floats, lengths, limit_speed
from ra_core.rules.bypass import Bypass, parked_robots
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import navigator, stride_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import Assignment, State


class Duties:
    """Steers the defenders that an assignment gives something else to do than to give chase."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._scenario = scenario
        self._follow = navigator(scenario, margins, "defenders") if scenario.arena.walled else None
        self._bypass = Bypass(scenario, margins) if margins.bulk.apart else None
        speeds = scenario.defender_speeds
        self._strides = np.array([stride_of(scenario, margins, speed) for speed in speeds])

    def steer(self, state: State, assignment: Assignment) -> tuple[list[int], Floats]:
        """Those defenders, and their velocities."""
        speeds, goals = self._scenario.defender_speeds, state.defenders.copy()
        places = dict(assignment.fence.posts) if assignment.fence else {}
        places |= {i: goal for i, (goal, until) in assignment.errands.items() if state.time < until}
        for defender, place in places.items():
            goals[defender] = place
        if self._follow:
            goal_of = np.full(len(goals), NOBODY)
            goal_of[list(places)] = list(places)
            velocities = self._follow(goals, goal_of, state.defenders, speeds)
        else:
            gains = (speeds / self._strides)[:, None]
            velocities = limit_speed((goals - state.defenders) * gains, speeds)
        if self._bypass and len(parked := parked_robots(state)):
            for defender in places:
                if lengths(goals[defender] - state.defenders[defender]) > self._strides[defender]:
                    turned = self._bypass.velocity(state, defender, goals[defender], 0.0, parked)
                    velocities[defender] = velocities[defender] if turned is None else turned
        for defender, gate in assignment.gates.items():
            attacker, stride = int(assignment.attacker_of[defender]), self._strides[defender]
            if state.active[attacker]:
                move = gates.step(self._scenario, state, gate, defender, attacker, stride)
                velocities[defender] = move * speeds[defender] / stride
        steered = [each for each in (*places, *assignment.gates) if state.available[each]]
        return steered, velocities[steered]
