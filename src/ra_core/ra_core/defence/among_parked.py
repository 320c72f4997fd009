"""Steering in the open once robots have come to rest.

A defender that goes round one on the side of its waypoint may end up behind the attacker, who
takes the other. So while parked robots make the race to some place on the rim close, the
defender runs for the places where it leads least, by its real ways to them.
"""

import math
from typing import NamedTuple

import numpy as np

from ra_core.defence.coalitions import pairs_of
from ra_core.defence.crowd import entrances
from ra_core.numerics.arrays import Floats, Indices, lengths
from ra_core.rules.bypass import Bypass, parked_robots
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import stride_of
from ra_core.scenario import Scenario
from ra_core.scenario.models import TICK
from ra_core.scenario.state import Coalition, Pairs, State

# These are in the gap that a defender keeps from another robot: a lead below which a race is
# close, by dimension, since in 2D there is no way over a row of robots; leads that differ by so
# much weigh differently; a defender thinks anew after going so far.
_CLOSE, _BLUR, _RETHINK = {2: 2.0, 3: 1.5}, 0.15, 0.1
# A way that is longer by less than this share of that gap counts as straight.
_HINDERED = _BLUR / 10
# No attacker arrives within this share of that gap from a parked robot.
_BARRED = 0.85
# A defender is torn if it gains on the close places at less than this share of the attacker's rate.
_TORN = 0.7
# So many coalitions can think in one tick.
_AT_ONCE = 8


class _Side(NamedTuple):
    since: float
    until: float
    direction: Floats


class AmongParked:
    """Corrects velocities that were chosen as if nobody were in the way."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._scenario, self._margins, self._apart = scenario, margins, margins.bulk.apart
        self._radii = np.maximum(scenario.capture_radii - margins.steering, 0.0)
        self._bypass, self._places = Bypass(scenario, margins), entrances(scenario, margins)
        self._theirs = Bypass(scenario, margins, "attackers")
        self._close = _CLOSE[scenario.dimension] * self._apart
        self._period = _RETHINK * self._apart / scenario.defender_speeds.max(initial=1e-9)
        self._thought: tuple[float, bytes] = (0.0, b"")
        self._waiting: list[int] = []
        self._keeping: dict[tuple[int, Coalition], dict[int, Floats]] = {}
        self._sides: dict[int, _Side] = {}

    def correct(self, state: State, faced: Indices, waypoints: Floats, velocities: Floats) -> None:
        """`faced` (N,) names only active attackers. The `velocities` are changed in place."""
        if not len(parked := parked_robots(state)):
            return
        pairs = pairs_of(faced)
        lineup = faced.tobytes()
        if self._thought[1] != lineup or not 0 <= state.time - self._thought[0] < self._period:
            self._thought = state.time, lineup
            self._waiting = [j for j in dict.fromkeys([*self._waiting, *pairs]) if j in pairs]
        if self._waiting:
            self._think_in_turn(state, pairs, parked)
        for attacker, members in pairs.items():
            keeping = self._keeping.get((attacker, members), {})
            for member in members:
                if (velocity := keeping.get(member)) is None:
                    way = waypoints[attacker], self._radii[member], parked
                    velocity = self._bypass.velocity(state, member, *way)
                if velocity is not None:
                    velocities[member] = velocity

    def _think_in_turn(self, state: State, pairs: Pairs, parked: Floats) -> None:
        """Spreads a large team's thinking over one period, as all at once would overrun a tick."""
        count = max(_AT_ONCE, math.ceil(len(pairs) * TICK / self._period))
        turn, self._waiting = self._waiting[:count], self._waiting[count:]
        clear = lengths(self._places[:, None] - parked).min(axis=1) > _BARRED * self._apart
        self._keeping = {pair: self._keeping.get(pair, {}) for pair in pairs.items()}
        for attacker in turn:
            race = attacker, pairs[attacker]
            self._keeping[race] = self._keep(state, *race, self._places[clear], parked)

    def _keep(
        self, state: State, attacker: int, members: Coalition, places: Floats, parked: Floats
    ) -> dict[int, Floats]:
        """Velocities for the members that have to keep the rim."""
        scenario, team = self._scenario, list(members)
        speeds, here = scenario.defender_speeds[team], state.defenders[team]
        theirs = state.attackers[attacker]
        ratios, radii = speeds / scenario.attacker_speeds[attacker], self._radii[team, None]
        runs, straight = lengths(places - here[:, None]) - radii, lengths(places - theirs)
        best = (np.outer(ratios, straight) - runs).max(axis=0)
        if not 0 < best.min(initial=np.inf) < 2 * self._close:
            return {}

        goal = places[best.argmin()]
        strides = [stride_of(scenario, self._margins, speed) for speed in speeds]
        detours = [
            self._bypass.detours(np.array([start, goal]), places, radius, parked, stride)
            for start, radius, stride in zip(here, radii[:, 0], strides, strict=True)
        ]
        ours = np.array([each.lengths for each in detours])
        # The attacker's own detours only add to the leads, so most races need none worked out.
        doubtful = (np.outer(ratios, straight) + radii - ours).max(axis=0) < self._close
        hindrances = ours - radii - runs
        if not (doubtful & (hindrances > _HINDERED * self._apart).any(axis=0)).any():
            return {}
        ways = straight.copy()
        ways[doubtful] = self._their_ways(np.array([theirs, goal]), places[doubtful], parked)
        leads = np.outer(ratios, ways) + radii - ours
        holder, least = leads.argmax(axis=0), leads.max(axis=0)
        close = np.isfinite(least) & (least < self._close)
        hindered = hindrances[holder, np.arange(len(places))] > _HINDERED * self._apart
        if not (close & hindered).any():
            return {}
        velocities = {}
        for k, member in enumerate(team):
            if (own := close & (holder == k)).any():
                weights = np.exp((least[own].min() - least[own]) / (_BLUR * self._apart))
                legs, threats = (
                    _units(detours[k].bends[own] - here[k]),
                    _units(places[own] - theirs),
                )
                pull = self._pull(state.time, member, legs, threats, weights)
                velocities[member] = speeds[k] * pull / max(float(lengths(pull)), 0.5)
        return velocities

    def _pull(
        self, time: float, member: int, legs: Floats, threats: Floats, weights: Floats
    ) -> Floats:
        """The mean of the directions to some places, unless they part round a robot and cancel.

        To waver there loses them all, so the defender takes one side, and keeps to it for a while.
        """
        side = self._sides.get(member)
        if not (side and side.since <= time < side.until):
            pull, threat = (np.average(each, 0, weights) for each in (legs, threats))
            if lengths(pull) >= _TORN * lengths(threat):
                return np.asarray(pull)
            until = time + self._apart / self._scenario.defender_speeds[member]
            side = self._sides[member] = _Side(time, until, legs[weights.argmax()])
        along = legs @ side.direction > 0
        return np.average(legs[along], 0, weights[along]) if along.any() else side.direction

    def _their_ways(self, usual: Floats, places: Floats, parked: Floats) -> Floats:
        """How far an attacker has to go at least to each place, from the start of a usual way."""
        spared, stride = (1 - _BARRED) * self._apart, stride_of(self._scenario, self._margins, 0.0)
        ways = self._theirs.detours(usual, places, spared, parked, stride).lengths
        # Where no way was found, there may yet be a narrow one.
        return np.minimum(ways, lengths(places - usual[0]) + 2 * self._apart)


def _units(vectors: Floats) -> Floats:
    return np.asarray(vectors / (lengths(vectors)[:, None] + 1e-300))
