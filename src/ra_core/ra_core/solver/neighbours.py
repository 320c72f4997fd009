"""In a swarm only a few defenders matter to each attacker. A k-d tree finds them."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from ra_core.convex.solution import Solutions
from ra_core.numerics.arrays import NOBODY, Floats, Indices, lengths
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

_AT_FIRST, _MORE, _TRIES = 10, 6, 4


def swarming(attackers: int, defenders: int) -> bool:
    """Whether a tree is quicker than going through all defenders for each attacker."""
    return defenders > 600 and attackers > 100


class Neighbours:
    """A team's defenders at one state, by place."""

    def __init__(self, scenario: Scenario, state: State, team: Indices, radii: Floats) -> None:
        from scipy.spatial import KDTree

        self._state, self._team, self._tree = state, team, KDTree(state.defenders[team])
        self._paces = scenario.attacker_speeds
        self._speeds, self._radii = scenario.defender_speeds[team], radii[team]

    def in_time(self, faced: Indices, points: Floats, grace: float) -> tuple[Indices, Indices]:
        """Each k, with each defender at most `grace` metres late to cut `points[k]` off."""
        durations = lengths(points - self._state.attackers[faced]) / self._paces[faced]
        farthest = durations * self._speeds.max() + self._radii.max() + grace
        found = self._tree.query_ball_point(points, farthest.clip(0), return_sorted=True)
        rows = np.repeat(np.arange(len(faced)), list(map(len, found)))
        members = np.fromiter(chain.from_iterable(found), np.int64)
        runs = lengths(points[rows] - self._tree.data[members]) - self._radii[members]
        timely = runs - durations[rows] * self._speeds[members] <= grace
        return rows[timely], self._team[members[timely]]

    def solve(
        self, faced: Indices, solve: Callable[[Indices, Indices], Solutions], tolerance: float
    ) -> Solutions:
        """The programs against the whole team, by `solve` against parts of it.

        A waypoint against some of the defenders stands against all if no other cuts it off.
        """
        teams = self._nearest(self._state.attackers[faced], _AT_FIRST)
        solutions, rows = solve(faced, teams), np.arange(len(faced))
        for attempt in range(1, _TRIES + 1):
            waypoints = solutions["waypoint"][rows, : self._tree.m]
            cut_off = np.unique(self.in_time(faced[rows], waypoints, -tolerance)[0])
            if not len(rows := rows[cut_off]):
                break
            teams = np.sort(np.hstack([teams[cut_off], self._nearest(waypoints[cut_off], _MORE)]))
            teams[:, 1:][np.diff(teams) == 0] = NOBODY
            solutions[rows] = solve(faced[rows], teams if attempt < _TRIES else self._team[None])
        return solutions

    def _nearest(self, points: Floats, count: int) -> Indices:
        return self._team[self._tree.query(points, count)[1]]
