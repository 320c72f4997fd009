"""Two plain ways to stop more attackers than there are defenders, in an open arena."""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from ra_core.errors import InputError
from ra_core.geometry.shapes import Ball
from ra_core.numerics.arrays import NOBODY, Floats, lengths, limit_speed
from ra_core.scenario import Scenario
from ra_core.scenario.duties import Fence
from ra_core.scenario.state import Assignment, Decision, State

# In seconds of running: what a second until an attacker arrives costs, and being too late for it.
_URGENCY, _TOO_LATE = 3.0, 10.0


class Keeper:
    """By a matching on urgency, each defender runs to the point of the target nearest an attacker.

    It promises nothing.
    """

    def __init__(self, scenario: Scenario, time_step: float) -> None:
        self._scenario, self._time_step = scenario, time_step

    def __call__(self, state: State) -> Floats:
        scenario, attackers = self._scenario, state.attackers[state.active]
        speeds, spots = scenario.defender_speeds[:, None], scenario.target.project(attackers)
        due = lengths(spots - attackers) / scenario.attacker_speeds[state.active]
        runs = lengths(spots - state.defenders[:, None])
        late = runs - scenario.capture_radii[:, None] > speeds * due
        costs = runs / speeds + _URGENCY * due + _TOO_LATE * late
        keepers, met = linear_sum_assignment(costs[state.available])
        goals = state.defenders.copy()
        goals[np.flatnonzero(state.available)[keepers]] = spots[met]
        return limit_speed((goals - state.defenders) / self._time_step, scenario.defender_speeds)


class Ring:
    """All defenders run to the middles of equal chords of a disc, by the shortest runs in sum.

    It promises the attackers that cannot be at any arc before its defender is on its post.
    """

    def __init__(self, scenario: Scenario, time_step: float) -> None:
        target, count = scenario.target, len(scenario.defenders)
        if not (
            isinstance(target, Ball) and target.dimension == 2 and scenario.arena.plain and count
        ):
            raise InputError("the ring needs defenders, an open arena, and a disc for a target")
        self._scenario, self._time_step = scenario, time_step
        angles = np.linspace(0, 2 * math.pi, 2 * count + 1)
        rim = target.center + target.radius * np.column_stack([np.cos(angles), np.sin(angles)])
        chords = np.stack([rim[:-1:2], rim[2::2]], axis=1)
        posts = chords.mean(axis=1) if count > 1 else np.array([target.center])
        ours, theirs = np.split(scenario.starts, [count])
        runs = lengths(posts - ours[:, None])
        _, post_of = linear_sum_assignment(runs)
        self._posts = posts[post_of]

        closing = runs[np.arange(count), post_of] / scenario.defender_speeds + time_step
        reach = float(lengths(chords[0, 0] - posts[0]))
        ways = lengths(theirs[:, None] - self._posts) - reach
        late = (ways > scenario.attacker_speeds[:, None] * closing).all(axis=1)
        self._locked = late & ~target.contains(theirs) & (reach < scenario.capture_radii.min())
        self._chords = chords

    def __call__(self, state: State) -> Decision:
        speeds, moves = self._scenario.defender_speeds, self._posts - state.defenders
        locked = tuple(np.flatnonzero(self._locked & state.active).tolist())
        closed = bool((lengths(moves) < 1e-9 * self._scenario.size).all())
        fence = Fence(
            dict(enumerate(map(tuple, self._posts.tolist()))), locked, self._chords, closed
        )
        assignment = Assignment(
            np.full(len(speeds), NOBODY), shut_out=locked, fence=fence if locked else None
        )
        nowhere = np.full(state.attackers.shape, np.nan)
        return Decision(
            limit_speed(moves / self._time_step, speeds), assignment, nowhere, nowhere[:, 0]
        )
