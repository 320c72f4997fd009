"""Passages that so few robots can seal that a defender must not count on them."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ra_core.geometry.polylines import length_of, points_along
from ra_core.geometry.rim import spread
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.bypass import parked_robots
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import berth_of, roadmap_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# The ways to a few places stand for all: one for every so many robots' widths of the rim.
_MOST_SCOUTED, _WIDTHS = 6, 3
_ANGLES = np.arange(8) * math.pi / 8
_ACROSS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), 0 * _ANGLES])
_RAYS = np.vstack([_ACROSS, -_ACROSS])


class Narrows(NamedTuple):
    """Z spots on a defender's ways to K places.

    Attributes:
        bars: (Z, K) the ways that each is on.
        spare: (Z,) how many more robots can be there in time than it takes to seal it.
        sealers: (M, Z) which attackers are among those.
    """

    bars: Flags
    spare: Indices
    sealers: Flags

    def sealed(self, without: int) -> Flags:
        """The ways (K,) that can be sealed without this attacker."""
        return np.asarray(self.bars[self.spare >= self.sealers[without]].any(axis=0))


class Passages:
    """How many robots it takes to bar the way to each of K `places` (K, 3).

    Attributes:
        rows: How many fit above each other; 1 in 2D.
        widest: So many can seal the arena from side to side.
    """

    def __init__(self, scenario: Scenario, margins: Margins, places: Floats) -> None:
        self._scenario, self._margins, self._places = scenario, margins, places
        arena, berth = scenario.arena, berth_of(scenario, margins, "defenders")
        self._room, self._width = arena.room(berth), 2 * margins.bulk.apart
        extent = float(lengths(np.ptp(places, axis=0)))
        scouted = min(math.ceil(extent / (_WIDTHS * self._width)), _MOST_SCOUTED)
        self._scouted, self._scouted_for = spread(places, scouted)
        self.rows = max(float(np.ptp(arena.heights(berth))) / self._width, 1.0)
        spans = shapely.get_coordinates(self._room.floors) @ _ACROSS[:, :2].T
        across = np.ptp(spans, axis=0).min() if len(spans) else 0.0
        self.widest = max(math.ceil(across / self._width), 1) * math.ceil(self.rows)

    def narrows(self, state: State, defender: int, ahead: Flags) -> Narrows:
        """Among walls. Only attackers that are `ahead` (M, K) of the defender can get there."""
        scenario, here = self._scenario, lift(state.defenders[defender])
        each = [self._spots(here, place, defender) for place in self._places[self._scouted]]
        scouted = np.repeat(np.arange(len(each)), [len(marks) for marks, _ in each])
        marks, spots = (np.concatenate(part) for part in zip(*each, strict=True))

        paces = scenario.attacker_speeds[:, None] / scenario.defender_speeds[defender]
        gaps = lengths(lift(state.attackers)[:, None] - spots) - self._margins.bulk.apart
        sealers = (gaps <= paces * marks) & ahead[:, self._scouted[scouted]]
        parked = lengths(lift(parked_robots(state))[:, None] - spots) <= self._width
        counts = sealers.sum(axis=0) + parked.sum(axis=0)
        met = counts > 0
        bars = scouted[met, None] == self._scouted_for
        spare = counts[met] - self._sealers_needed(spots[met], counts[met])
        return Narrows(bars, spare, sealers[:, met])

    def _spots(self, here: Floats, place: Floats, defender: int) -> tuple[Floats, Floats]:
        """How far along (S,) and where (S, 3), up to where the place comes within reach."""
        way = roadmap_of(self._scenario, self._margins, "defenders").route(here, place)
        bends, bulk = way if len(way) else np.array([here, place]), self._margins.bulk
        # Round a corner, a defender has to come nearer than its radius to see the place.
        reach = min(self._scenario.capture_radii[defender], length_of(bends[-3:]))
        marks = np.arange(bulk.apart, length_of(bends) - reach + bulk.defenders, bulk.defenders)
        return marks, points_along(bends, marks)

    def _sealers_needed(self, spots: Floats, most: Indices) -> Indices:
        """To close the shortest level chord through each spot; or else more than `most` (Z,).

        Under a roof one row may do, so the height is not counted on.
        """
        longest = (most + 1) * self._width
        starts = np.repeat(self._room.nearest(spots), len(_RAYS), axis=0)
        ends = starts + (longest[:, None, None] * _RAYS).reshape(-1, 3)
        shares = self._room.hits(starts, ends).clip(0, 1).reshape(-1, 2, len(_ACROSS))
        return np.asarray(np.ceil(shares.sum(axis=1).min(axis=1) * (most + 1)).clip(1), np.int64)
