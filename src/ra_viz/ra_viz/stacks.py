"""Sets of any shape, as polygons stacked by height. A flat set is one layer with no thickness."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ra_core.geometry.footprints import Outline, Span
from ra_core.geometry.outlines import Rings, polygons_of, rings_of
from ra_core.numerics.arrays import Floats, lengths

# An upright edge is drawn where the outline turns by more than this, in radians, between two
# sides that are longer than this share of the set's extent. So a map's steps get none.
_SHARP, _LONG = 0.5, 0.004
# A ledge narrower than this share of the extent comes of rounding.
_SLIVER = 1e-6


@dataclass(frozen=True, eq=False)
class Stack:
    """It has the `corners`, `triangles` and `edges` of a `Solid`, and need not be convex.

    Attributes:
        layers: From the bottom up, each beginning where the last one ends.
    """

    layers: tuple[tuple[Span, Outline], ...]

    @classmethod
    def flat(cls, outline: Outline, height: float = 0.0) -> "Stack":
        return cls((((height, height), outline),))

    def cut(self, height: float) -> "Stack":
        """The level slice at this height."""
        met = [outline for (low, high), outline in self.layers if low <= height <= high]
        return Stack.flat(shapely.union_all(met), height)

    @cached_property
    def corners(self) -> Floats:
        return self.edges.reshape(-1, 3)

    @cached_property
    def lids(self) -> list[Floats]:
        """The rings (K, 3) of all that faces up. They run counter-clockwise, and holes' do not."""
        found = []
        for height, outline, upward in self._ledges:
            rings = rings_of(outline)
            if upward and len(rings.ring):
                starts = np.flatnonzero(np.diff(rings.ring)) + 1
                found += np.split(_raised(rings.points, height), starts)
        return found

    @cached_property
    def sides(self) -> Floats:
        """(Q, 4, 3) the upright faces, counter-clockwise as seen from outside."""
        faces = [np.empty((0, 4, 3))]
        for (low, high), rings in self._thick():
            ends = rings.edges
            faces.append(np.hstack([_raised(ends, low), _raised(ends[:, ::-1], high)]))
        return np.concatenate(faces)

    @cached_property
    def edges(self) -> Floats:
        edges = [np.empty((0, 2, 3))]
        edges += [_raised(rings_of(outline).edges, z) for z, outline, _ in self._ledges]
        for span, rings in self._thick():
            sides = [lengths(rings.points[each] - rings.points) for each in rings.neighbours]
            plain = (np.abs(rings.turns) > _SHARP) & (np.minimum(*sides) > _LONG * self._extent)
            edges.append(np.stack([_raised(rings.points[plain], z) for z in span], axis=1))
        return np.concatenate(edges)

    @cached_property
    def triangles(self) -> Floats:
        level = [_raised(triangles_of(outline), z) for z, outline, _ in self._ledges]
        return np.concatenate([*level, self.sides[:, [0, 1, 2, 2, 3, 0]].reshape(-1, 3, 3)])

    @cached_property
    def _ledges(self) -> list[tuple[float, Outline, bool]]:
        """Each level face's height and outline, and whether it faces up."""
        spans, outlines = zip(*self.layers, strict=True)
        ledges = [(spans[-1][1], outlines[-1], True)]
        if spans[0][0] < spans[-1][1]:
            ledges.append((spans[0][0], outlines[0], False))
        for (_, height), below, above in zip(spans, outlines, outlines[1:], strict=False):
            for ledge, upward in ((below - above, True), (above - below, False)):
                ledges.append((height, without_slivers(ledge, _SLIVER * self._extent), upward))
        return ledges

    @cached_property
    def _extent(self) -> float:
        points = shapely.get_coordinates([outline for _, outline in self.layers])
        return float(lengths(np.ptp(points, axis=0))) if len(points) else 1.0

    def _thick(self) -> Iterator[tuple[Span, Rings]]:
        return ((span, rings_of(each)) for span, each in self.layers if span[0] < span[1])


def triangles_of(outline: Outline) -> Floats:
    """(T, 3, 2) that tile a polygon, or each of an array of polygons."""
    tiles = shapely.constrained_delaunay_triangles(polygons_of(outline))
    return np.asarray(shapely.get_coordinates(tiles).reshape(-1, 4, 2)[:, :3])


def without_slivers(outline: Outline, width: float) -> Outline:
    return outline.buffer(-width / 2, join_style="mitre").buffer(width / 2, join_style="mitre")


def _raised(points: Floats, height: float) -> Floats:
    raised = np.full((*points.shape[:-1], 3), height, float)
    raised[..., :2] = points
    return raised
