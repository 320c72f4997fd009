"""The race to the target along shortest ways, which among walls takes the SRS's place.

A defender's *lead* at a point q of the target is  γ g(a, q) + r - g(p, q),  where g is the length
of the shortest way. If every lead at some q is negative, the attacker arrives. The converse is
false, so the race bounds what can be promised and steers attackers, but promises nothing.
"""

import math

import numpy as np

from ra_core.convex.solution import Solutions, blank
from ra_core.geometry.rim import aims
from ra_core.geometry.roadmap import Roadmap
from ra_core.numerics.arrays import NOBODY, Floats, Indices
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_core.scenario.state import State


class Race:
    """Answers as `Programs` does: the clearance is the least lead, and the waypoint is where.

    Args:
        theirs, ours: How far the attackers and the defenders have to go.
        period: Game seconds for which an answer that is given back as `warm` still stands.
        reach: The attackers arrive once they are this near the target.
    """

    def __init__(
        self,
        scenario: Scenario,
        theirs: Roadmap,
        ours: Roadmap,
        period: float = 0.0,
        reach: float = math.inf,
    ) -> None:
        self.scenario = scenario
        points = aims(scenario.arena)
        stations = theirs.stations(points)
        if (within_reach := stations.aside <= reach).any() and not within_reach.all():
            points = points[within_reach]
            stations = theirs.stations(points)
        self._theirs, self._their_aims = theirs, stations
        self._ours, self._our_aims = ours, stations if ours is theirs else ours.stations(points)
        self._period, self._solved_at = period, -math.inf

    def solve(
        self, state: State, faced: Indices, coalitions: Indices, warm: Solutions | None = None
    ) -> Solutions:
        """For each attacker `faced[k]` against `coalitions[k]`, or against the only one given.

        One that has no way to the target gets an infinite clearance, and stays where it is.
        """
        fresh = 0 <= state.time - self._solved_at < self._period
        if warm is not None and fresh and warm["status"].all():
            return warm
        self._solved_at, solutions = state.time, blank(len(faced)) if warm is None else warm
        scenario, team = self.scenario, np.setdiff1d(coalitions, NOBODY)
        runs = np.zeros((len(state.defenders), len(self._our_aims.points)))
        runs[team] = self._ours.distances(state.defenders[team], self._our_aims)
        ways = self._theirs.distances(state.attackers[faced], self._their_aims)
        solutions["status"], solutions["defenders"], solutions["clearance"] = 1, NOBODY, np.inf
        solutions["waypoint"] = lift(state.attackers[faced])
        for k in np.flatnonzero(np.isfinite(ways).any(axis=1)).tolist():
            members, open_aims = coalitions[k % len(coalitions)], np.isfinite(ways[k])
            members, way = members[members != NOBODY], ways[k, open_aims]
            # A slower defender may cut the way off halfway, which no race to its end would show.
            ratios = np.maximum(
                scenario.defender_speeds[members] / scenario.attacker_speeds[faced[k]], 1
            )
            leads = np.outer(ratios, way) - runs[members][:, open_aims]
            leads += scenario.capture_radii[members, None]
            best = leads.max(axis=0, initial=-np.inf)
            aim = _best_aim(best, way)
            solutions["clearance"][k] = max(best.min(), 0.0)
            solutions["waypoint"][k] = self._their_aims.points[open_aims][aim]
            if best[aim] > 0:
                solutions["defenders"][k, 0] = members[leads[:, aim].argmax()]
        solutions["goal"] = solutions["waypoint"]
        return solutions


def _best_aim(leads: Floats, ways: Floats) -> int:
    """The nearest where the attacker has half its best head start; else where it trails least."""
    least = leads.min()
    return int(np.where(leads <= max(least, least / 2), ways, np.inf).argmin())
