"""The rings of polygons as arrays, and their simplification to one side."""

from typing import NamedTuple

import numpy as np
import shapely

from ra_core.geometry.footprints import Outline
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths


class Rings(NamedTuple):
    """The E vertices of an outline, ring after ring, with its inside on their left.

    Attributes:
        points: (E, 2).
        ring: (E,) which ring each belongs to, ascending.
    """

    points: Floats
    ring: Indices

    @property
    def neighbours(self) -> tuple[Indices, Indices]:
        """The vertex before each, and the one after it."""
        first = np.searchsorted(self.ring, self.ring)
        count = np.searchsorted(self.ring, self.ring, side="right") - first
        place = np.arange(len(self.ring)) - first
        return first + (place - 1) % count, first + (place + 1) % count

    @property
    def edges(self) -> Floats:
        """(E, 2, 2) from each vertex to the next."""
        return np.stack([self.points, self.points[self.neighbours[1]]], axis=1)

    @property
    def turns(self) -> Floats:
        """The angle through which the ring turns at each vertex; negative round a wall's corner."""
        before, after = self.neighbours
        into, out = self.points - self.points[before], self.points[after] - self.points
        return np.arctan2(cross(into, out), (into * out).sum(axis=1))

    def only(self, kept: Flags) -> "Rings":
        return Rings(self.points[kept], self.ring[kept])


def cross(a: Floats, b: Floats) -> Floats:
    """Of vectors (..., 2): positive if b lies to the left of a."""
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def polygons_of(outline: Outline) -> np.ndarray:
    """The parts that have an area."""
    parts = shapely.get_parts(shapely.get_parts(outline))
    return np.asarray(parts[shapely.area(parts) > 0])


def rings_of(outline: Outline) -> Rings:
    closed = shapely.get_rings(shapely.orient_polygons(polygons_of(outline)))
    points, ring = shapely.get_coordinates(closed, return_index=True)
    return Rings(points, ring).only(np.diff(ring, append=-1) == 0)


def simplified(outline: Outline, tolerance: float, grow: bool) -> Outline:
    """An outline of fewer vertices within `tolerance` of this one, that holds it if `grow` and
    otherwise lies in it. No wall is breached and no gap is closed, however thin.

    Vertices are cut off in rounds, each with a triangle that holds no other vertex.
    """
    rings = rings_of(outline)
    strayed = np.zeros(len(rings.ring))  # By how much each edge is already off.
    order = np.random.default_rng(0).random(len(strayed)) * 1e-9 * tolerance
    while len(strayed):
        before, after = rings.neighbours
        start, end = rings.points[before], rings.points[after]
        error = _from_chord(rings.points, start, end) + np.maximum(strayed, strayed[before])
        safe_side = rings.turns * (1 if grow else -1) <= 1e-12
        cost = np.where(safe_side & (error <= tolerance), error + order, np.inf)
        cut = np.flatnonzero((cost < cost[before]) & (cost < cost[after]))
        if not len(cut):
            break
        triangles = shapely.polygons(np.stack([start, rings.points, end], axis=1)[cut])
        holders, _ = shapely.STRtree(shapely.points(rings.points)).query(triangles, "intersects")
        empty = np.bincount(holders, minlength=len(cut)) <= 3
        order[cut[~empty]] = np.inf
        cut = cut[empty]
        strayed[before[cut]] = error[cut]
        kept = ~np.isin(np.arange(len(strayed)), cut)
        kept &= np.bincount(rings.ring, kept)[rings.ring] >= 3
        rings, strayed, order = rings.only(kept), strayed[kept], order[kept]
    return _outline_of(rings, outline)


def _from_chord(points: Floats, start: Floats, end: Floats) -> Floats:
    chord, offset = end - start, points - start
    share = ((chord * offset).sum(axis=1) / (chord**2).sum(axis=1)).clip(0, 1)
    return lengths(offset - share[:, None] * chord)


def _outline_of(rings: Rings, original: Outline) -> Outline:
    _, owners = shapely.get_rings(polygons_of(original), return_index=True)
    left, ring = np.unique(rings.ring, return_inverse=True)
    if not len(left):
        return shapely.Polygon()
    _, polygon = np.unique(owners[left], return_inverse=True)
    closed = shapely.linearrings(rings.points, indices=ring)
    return shapely.multipolygons(shapely.polygons(closed, indices=polygon))
