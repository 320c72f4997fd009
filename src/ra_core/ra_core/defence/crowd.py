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
from numpy.typing import NDArray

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
_SEALED = -1


def entrances(scenario: Scenario, margins: Margins) -> Floats:
    """Places (K, n) on the rim of a target in the open, at which an attacker's body can arrive."""
    arena, slimmest = scenario.arena, margins.bulk.slimmest
    places = aims(arena).copy()
    places[:, 2:] = places[:, 2:].clip(*arena.heights(slimmest))
    roomy = arena.enclosure.depth(places) >= slimmest - margins.clearance
    roomy &= arena.target.contains(places, margins.clearance)
    return places[roomy] if roomy.any() else aims(arena)


class Blockers(NamedTuple):
    """What can be on a defender's ways to K places, with each of M attackers left out in turn.

    Attributes:
        ahead: (M, K) whether that attacker itself can get onto each way.
        anyone: (M, K) whether any other robot can.
        tariffs: (M, K) which of the crowd's prices applies.
    """

    ahead: Flags
    anyone: Flags
    tariffs: NDArray[np.int16]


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
        self._across_rim = lengths(places[self._rim, None] - places) ** 2
        # A tariff is twice the robots on a way, plus one if any of them arrives there.
        counts, arriving = np.divmod(np.arange(2 * len(scenario.robots) + 2), 2)
        self._prices = np.append(self._price(counts, arriving), np.inf)

    def look(self, state: State, ways: Callable[[], Floats]) -> None:
        """`ways` gives how far each attacker has to go at least to each place (M, K)."""
        self._state, self._ways, self._parked = state, cache(ways), lift(parked_robots(state))
        self._deserted = len(state.attackers) < 2 and state.available.all()
        self.runs: Callable[[], Floats] = cache(self._find_runs)
        self._stoppable, self._blockers = cache(self._find_stoppable), cache(self._find_blockers)
        self._to_parked = cache(self._find_ways_to_parked)
        self._from_parked = cache(lambda: lengths(self._parked[:, None] - self._places) ** 2)
        self._narrows = cache(lambda i: self._passages.narrows(state, i, self._blockers(i).ahead))

    def losses(self, defender: int, attacker: int) -> Floats:
        """The metres (K,) that all but this attacker can add to each way; infinite if sealed."""
        if self._deserted:
            return np.zeros(len(self._places))
        blockers = self._blockers(defender)
        losses = self._prices.take(blockers.tariffs[attacker])
        if self._roadmap and (unsealed := blockers.anyone[attacker] & (losses < np.inf)).any():
            losses[unsealed & self._narrows(defender).sealed(attacker)] = np.inf
        return np.asarray(losses)

    def all_losses(self, defender: int) -> Floats:
        """In the open, the `losses` against every attacker at once (M, K)."""
        if self._deserted:
            return np.zeros(self._ways().shape)
        return np.asarray(self._prices.take(self._find_blockers(defender).tariffs))

    def _price(self, counts: Indices, arrivers: Indices) -> Floats:
        """The way round a row of so many, beyond the one in the reserve. In 3D they must stack."""
        abreast = counts / np.sqrt(counts).clip(1.0, self._passages.rows)
        return np.asarray(
            self._apart * (_ABREAST * (abreast - 1).clip(0) + _ARRIVER * (arrivers > 0))
        )

    def _find_runs(self) -> Floats:
        """How far each defender has to go to each place (N, K)."""
        ours = lift(self._state.defenders)
        if self._roadmap and self._stations:
            return self._roadmap.distances(ours, self._stations)
        return lengths(self._places - ours[:, None])

    def _find_stoppable(self) -> Flags:
        """The attackers (M,) that some defender beats to each place."""
        times = (self.runs() - self._radii[:, None]) / self._scenario.defender_speeds[:, None]
        first = times.min(axis=0, where=self._state.available[:, None], initial=np.inf)
        return np.asarray((self._ways() > np.outer(self._scenario.attacker_speeds, first)).all(1))

    def _find_blockers(self, defender: int) -> Blockers:
        state, runs = self._state, np.minimum(self.runs()[defender], 10 * self._scenario.size)
        left = runs - self._radii[defender]
        paces = self._scenario.attacker_speeds[:, None] / self._scenario.defender_speeds[defender]
        ahead = self._ways() <= runs * np.maximum(paces, 1.0)
        ahead &= state.active[:, None] & (left > 0)

        def on_the_way(from_here: Floats, onward_squared: Floats) -> Flags:
            """For points (P,) and ways (P, K), as if each three lengths made a flat triangle."""
            squares = from_here[:, None] ** 2
            along = (squares + runs**2 - onward_squared) / (2 * runs + 1e-300)
            aside = squares - along**2 + np.maximum(along - left, 0.0) ** 2
            return np.asarray((along > 0) & (left > 0) & (aside < self._apart**2))

        in_time = (self._ways() <= runs * paces)[:, self._rim] & state.active[:, None]
        spots = np.flatnonzero(in_time.any(axis=0))
        crossed = on_the_way(runs[self._rim[spots]], self._across_rim[spots])
        arrivers = in_time[:, spots].astype(np.float32) @ crossed.astype(np.float32) > 0
        parked = on_the_way(self._to_parked()[defender], self._from_parked())
        return self._blockers_of(ahead, arrivers, parked.sum(axis=0, dtype=np.int16))

    def _blockers_of(self, ahead: Flags, arrivers: Flags, parked: NDArray[np.int16]) -> Blockers:
        """From who can get onto each way or arrive on it (M, K), and how many rest there (K,)."""
        anyone, arriving = _others(ahead) + parked, _others(arrivers)
        stoppable = _others(ahead & ~arrivers & self._stoppable()[:, None])
        promised = np.minimum(stoppable, int(self._state.available.sum()) - 1)
        tariffs = 2 * (arriving + promised + parked) + (arriving > 0)
        tariffs[~anyone.any(axis=1)] = 0
        sealed = anyone >= self._passages.widest
        if self._roadmap:
            at_the_rim = _others(ahead.max(axis=1)[:, None]) + parked.max()
            sealed |= (at_the_rim >= _RING) & (anyone > 0)
        tariffs[sealed] = _SEALED
        return Blockers(ahead, anyone > 0, tariffs)

    def _find_ways_to_parked(self) -> Floats:
        ours = lift(self._state.defenders)
        if self._roadmap is None or not len(self._parked):
            return lengths(self._parked - ours[:, None])
        ways = self._roadmap.distances(ours, self._roadmap.stations(self._parked))
        return np.minimum(ways, 10 * self._scenario.size)


def _others(flags: Flags) -> NDArray[np.int16]:
    """How many rows besides each are set, in each column."""
    return np.asarray(flags.sum(axis=0, dtype=np.int16) - flags)
