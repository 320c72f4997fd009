"""What other robots can cost a defender by coming to rest in its way.

Any attacker may stop anywhere. But to get onto a defender's shortest way to a place, it has to be
nearer to that place than the defender is, and there it is captured or has arrived. One that is
captured and was not promised makes up for the attacker that it lets through. That leaves those that
can arrive on the way, those that may be promised too, and those that are parked there already.
They are priced as if they stood side by side. In a narrow passage any attacker counts.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ra_core.defence.narrows import Passages
from ra_core.geometry.rim import aims, spread
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.bypass import parked_robots
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import roadmap_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# So many of the places stand for all where an attacker may arrive.
_RIM = 128
# What each further robot abreast costs, and the first that arrives on the way, in the gap that a
# defender keeps from another robot. They are measured: see docs/promise.md.
_ABREAST, _ARRIVER = 1.0, 0.4
# Among walls, so many on the rim can shut a defender out of the target, whatever its lead.
_RING = 3


def entrances(scenario: Scenario, margins: Margins) -> Floats:
    """Places (K, n) on the rim of a target in the open, at which an attacker's body can arrive."""
    arena, slimmest = scenario.arena, margins.bulk.slimmest
    places = aims(arena).copy()
    places[:, 2:] = places[:, 2:].clip(*arena.heights(slimmest))
    roomy = arena.enclosure.depth(places) >= slimmest - margins.clearance
    roomy &= arena.target.contains(places, margins.clearance)
    return places[roomy] if roomy.any() else aims(arena)


class Blockers(NamedTuple):
    """Who can be on a defender's ways to K places.

    Attributes:
        ahead: (M, K) the attackers that can get onto each.
        arrivers: (M, K) those that can arrive on it.
        promised: (M, K) those of the rest that some coalition might be sure to stop.
        parked: (K,) how many robots are at rest on it already.
    """

    ahead: Flags
    arrivers: Flags
    promised: Flags
    parked: Indices


class Crowd:
    """Prices the ways to K `places` (K, 3), for the state that `look` was last given."""

    def __init__(self, scenario: Scenario, margins: Margins, places: Floats) -> None:
        self._scenario, self._apart, self._places = scenario, margins.bulk.apart, places
        self._radii = scenario.capture_radii - margins.steering
        walled = scenario.arena.walled
        self._roadmap = roadmap_of(scenario, margins, "defenders") if walled else None
        self._stations = self._roadmap and self._roadmap.stations(places)
        self._passages = Passages(scenario, margins, places)
        self._rim = spread(places, _RIM)[0]
        self._across_rim = lengths(places[self._rim, None] - places)

    def look(self, state: State, ways: Callable[[], Floats]) -> None:
        """`ways` gives how far each attacker has to go at least to each place (M, K)."""
        self._state, self._ways, self._parked = state, cache(ways), lift(parked_robots(state))
        self.runs: Callable[[int], Floats] = cache(self._find_runs)
        self._stoppable, self._blockers = cache(self._find_stoppable), cache(self._find_blockers)
        self._narrows = cache(lambda i: self._passages.narrows(state, i, self._blockers(i).ahead))

    def losses(self, defender: int, attacker: int) -> Floats:
        """The metres (K,) that all but this attacker can add to each way; infinite if sealed."""
        state, nothing = self._state, np.zeros(len(self._places))
        if len(state.attackers) + np.count_nonzero(~state.available) < 2:
            return nothing
        blockers, others = self._blockers(defender), np.arange(len(state.active)) != attacker
        anyone = blockers.ahead[others].sum(axis=0) + blockers.parked
        if not anyone.any():
            return nothing
        arrivers = blockers.arrivers[others].sum(axis=0)
        promised = np.minimum(blockers.promised[others].sum(axis=0), state.available.sum() - 1)
        price = self._price(arrivers + promised + blockers.parked, arrivers)
        sealed = anyone >= self._passages.widest
        if self._roadmap:
            at_the_rim = blockers.ahead[others].any(axis=1).sum() + blockers.parked.max()
            barred = self._narrows(defender).sealed(attacker) | (at_the_rim >= _RING)
            sealed |= barred & (anyone > 0)
        return np.where(sealed, np.inf, price)

    def _price(self, counts: Indices, arrivers: Indices) -> Floats:
        """The way round a row of so many, beyond the one in the reserve. In 3D they must stack."""
        abreast = counts / np.sqrt(counts).clip(1.0, self._passages.rows)
        return np.asarray(
            self._apart * (_ABREAST * (abreast - 1).clip(0) + _ARRIVER * (arrivers > 0))
        )

    def _find_runs(self, defender: int) -> Floats:
        here = lift(self._state.defenders[defender, None])
        if self._roadmap and self._stations:
            return np.asarray(self._roadmap.distances(here, self._stations)[0])
        return lengths(self._places - here)

    def _find_stoppable(self) -> Flags:
        """The attackers (M,) that some defender beats to each place."""
        speeds, team = self._scenario.defender_speeds, np.flatnonzero(self._state.available)
        first = np.min([(self.runs(i) - self._radii[i]) / speeds[i] for i in team.tolist()], axis=0)
        return np.asarray((self._ways() > np.outer(self._scenario.attacker_speeds, first)).all(1))

    def _find_blockers(self, defender: int) -> Blockers:
        runs, here = self.runs(defender), lift(self._state.defenders[defender])
        runs = np.minimum(runs, 10 * self._scenario.size)
        left = runs - self._radii[defender]
        paces = self._scenario.attacker_speeds[:, None] / self._scenario.defender_speeds[defender]
        ahead = self._ways() <= runs * np.maximum(paces, 1.0)
        ahead &= self._state.active[:, None] & (left > 0)

        def on_the_way(from_here: Floats, onward: Floats) -> Flags:
            """For points (P,) and ways (P, K), as if each three lengths made a flat triangle."""
            squares = from_here[:, None] ** 2
            along = (squares + runs**2 - onward**2) / (2 * runs + 1e-300)
            aside = squares - along**2 + (along - left).clip(0) ** 2
            return np.asarray((along > 0) & (left > 0) & (aside < self._apart**2))

        in_time = self._ways()[:, self._rim] <= runs[self._rim] * paces
        spots = np.flatnonzero((in_time & self._state.active[:, None]).any(axis=0))
        crossed = on_the_way(runs[self._rim[spots]], self._across_rim[spots])
        arrivers = (in_time[:, spots].astype(np.float32) @ crossed > 0) & self._state.active[
            :, None
        ]
        onward = lengths(self._parked[:, None] - self._places)
        parked = on_the_way(self._to_parked(here), onward).sum(axis=0)
        return Blockers(ahead, arrivers, ahead & ~arrivers & self._stoppable()[:, None], parked)

    def _to_parked(self, here: Floats) -> Floats:
        if self._roadmap is None or not len(self._parked):
            return lengths(self._parked - here)
        ways = self._roadmap.distances(here[None], self._roadmap.stations(self._parked))[0]
        return np.minimum(ways, 10 * self._scenario.size)
