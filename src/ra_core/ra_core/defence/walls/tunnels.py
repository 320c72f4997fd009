"""A lower bound on an attacker's way to a ball that reaches through walls.

The way to the ball of radius ρ about q is at least D - ρ, where D is the least of g(a, q) and of
g(a, y) + |y - q| over the points y in the ball at which a wall turns its back on q.

A pocket of the balls that walls cut off from the target does not count, since an attacker has to
leave the balls to get out of it. The smaller the largest ball, the more pockets there are.
"""

from itertools import pairwise

import numpy as np
import shapely

from ra_core.geometry.outlines import cross, polygons_of, rings_of
from ra_core.geometry.roadmap import Shortcuts
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths

_RADII = 48
# Walls are sampled at this share of their distance from the balls, and never finer than the next.
_SPACING, _FINEST = 0.1, 1 / 400
_MOST_SAMPLES = 600


class Tunnels:
    """D for K centres (K, 3) and for all radii. Beyond `reach` it is the straight distance.

    Args:
        grades: Rising radii. For balls that are all within one, its pockets are left out.
    """

    def __init__(
        self, shortcuts: Shortcuts, centres: Floats, reach: float, size: float, grades: Floats
    ) -> None:
        self._shortcuts, self._centres, self._step = shortcuts, centres, reach / _RADII
        pieces = _wall_pieces(rings_of(shortcuts.space.floors[0]).edges, centres, reach, size)
        middles, halves = pieces.mean(axis=1), lengths(pieces[:, 1] - pieces[:, 0]) / 2
        offsets = centres[:, None, :2] - middles
        gaps = lengths(offsets)
        behind = cross(pieces[:, 1] - pieces[:, 0], offsets) <= 4 * halves * shortcuts.space.hair
        counted = behind & (gaps - halves < reach)
        used = np.flatnonzero(counted.any(axis=0))
        self._through = np.where(counted, gaps - 2 * halves, np.inf).T[used]
        rings = self.ring_of(np.maximum(gaps - halves, 0.0)).T[used]
        self._slots = rings + (_RADII + 1) * np.arange(len(centres))
        self._stations = shortcuts.stations(np.vstack([centres[:, :2], middles[used]]))

        nearest = gaps.min(axis=0, initial=np.inf)[used] - halves[used]
        self._grades, self._pocketed = [np.inf], [np.zeros(len(used), bool)]
        for grade in grades[::-1].tolist():
            # A ring, and the sampling of the walls, each reach a little beyond their radius.
            widest = grade + self._step
            near = nearest <= widest
            widest += 4 * halves[used][near].max(initial=0.0)
            pocketed = ~_joined(shortcuts, centres, widest, pieces[used])
            if (near & pocketed & ~self._pocketed[0]).any():
                self._grades.insert(0, grade)
                self._pocketed.insert(0, pocketed)

    def ring_of(self, radii: Floats) -> Indices:
        """The column of `table` that holds for a ball of each radius."""
        return np.asarray(np.minimum(radii / self._step, _RADII).astype(np.int64))

    def slots_of(self, radii: Floats, largest: Floats) -> Indices:
        """Indices into the flattened table, for radii (W, K) that are within `largest` (W,)."""
        count, grade = len(self._centres), np.searchsorted(self._grades, largest)
        return self.ring_of(radii) + (_RADII + 1) * (np.arange(count) + count * grade[:, None])

    def table(self, attacker: Floats) -> Floats:
        """D (grades, K, rings) for an attacker at (3,); infinite if it cannot get to that ball."""
        count = len(self._centres)
        ways = self._shortcuts.over_ground(attacker[None], self._stations)[0]
        table = np.tile(ways[:count, None], (len(self._grades), 1, _RADII + 1))
        through = ways[count:, None] + self._through
        # Only walls that lie towards the attacker can shorten its way, and those are few.
        shorter = np.flatnonzero(through < ways[:count])
        walls, slots, through = shorter // count, self._slots.take(shorter), through.take(shorter)
        for own, pocketed in zip(table, self._pocketed, strict=True):
            np.minimum.at(own.reshape(-1), slots, np.where(pocketed[walls], np.inf, through))
        table[..., -1] = 0.0
        offsets = self._centres - attacker
        np.minimum.accumulate(table, axis=2, out=table)
        np.maximum(table, lengths(offsets[:, :2])[:, None], out=table)
        return np.sqrt(table**2 + offsets[:, 2:] ** 2) if offsets[:, 2].any() else table


def _joined(shortcuts: Shortcuts, centres: Floats, radius: float, pieces: Floats) -> Flags:
    """Which pieces of wall have a way to some centre that stays within `radius` of the centres."""
    points, hair = shapely.multipoints(centres[:, :2]), 10 * shortcuts.space.hair
    parts = polygons_of(points.buffer(1.03 * radius, quad_segs=4) & shortcuts.space.floors[0])
    # Rounding may leave a centre beside its part.
    nearest = [shapely.distance(parts, point).argmin() for point in points.geoms if len(parts)]
    joined = shapely.multipolygons(parts[np.unique(np.array(nearest, np.int64))])
    return np.asarray(shapely.dwithin(joined, shapely.linestrings(pieces), hair))


def _wall_pieces(edges: Floats, centres: Floats, reach: float, size: float) -> Floats:
    """The edges (Y, 2, 2) within reach, halved until they are short for their distance."""
    while True:
        spans = lengths(edges[:, 1] - edges[:, 0])
        gaps = lengths(edges.mean(axis=1)[:, None] - centres[:, :2]).min(axis=1, initial=np.inf)
        near = gaps - spans / 2 < reach
        edges, long = edges[near], (spans > np.maximum(_SPACING * gaps, _FINEST * size))[near]
        if not long.any() or len(edges) >= _MOST_SAMPLES:
            return edges
        starts, ends = edges[long, 0], edges[long, 1]
        halves = (np.stack(pair, axis=1) for pair in pairwise([starts, (starts + ends) / 2, ends]))
        edges = np.concatenate([edges[~long], *halves])
