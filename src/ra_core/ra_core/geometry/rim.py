"""The rim of the target: the surface that an attacker must cross, cut into small pieces."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ra_core.geometry.arena import Arena
from ra_core.geometry.footprints import Outline, Span, footprint, heights, spans
from ra_core.geometry.outlines import polygons_of
from ra_core.geometry.space import Space, stacked
from ra_core.numerics.arrays import Floats, Indices, lengths

# By dimension.
_MOST_PIECES = {2: 2_000, 3: 16_000}
_AIMS = {2: 128, 3: 256}
_SIDES = 96


class Rim(NamedTuple):
    """K convex pieces.

    Attributes:
        centres: (K, 3).
        radius: No piece reaches farther from its centre.
        corners: (C, 3) of all pieces, and `owners` (C,) whose each is.
    """

    centres: Floats
    radius: float
    corners: Floats
    owners: Indices


def widened_target(arena: Arena, by: float, steps: Iterable[float] = ()) -> Space:
    """Layers that hold every point within `by` of the target, also parted at the `steps`."""
    layers = spans({z + side * by for z in heights(arena.target) for side in (-1, 1)} | {*steps})
    near = ((low - 0.99 * by, high + 0.99 * by) for low, high in layers)
    outlines = (footprint(arena.target, span, sides=_SIDES) for span in near)
    wide = [outline.buffer(by, join_style="mitre", mitre_limit=1.1) for outline in outlines]
    return stacked(layers, wide, arena.space.hair)


def rim_of(zone: Space, free: Space, span: Span, radius: float) -> Rim:
    """The part of the zone's surface in free space, between the heights of `span`.

    Its pieces have at most this `radius`, unless that would make too many.
    """
    cuts = sorted({z for z in (*zone.breaks, *free.breaks) if span[0] < z < span[1]})
    sides = []
    for low, high in pairwise([span[0], *cuts, span[1]]):
        middle = ((low + high) / 2,) * 2
        outline, floor = zone.floors_within(middle)[0], free.floors_within(middle)[0]
        sides.append(
            (shapely.MultiLineString() if outline.is_empty else outline.boundary & floor, low, high)
        )
    caps = [
        ((below ^ above) & free.floors_within((z, z))[0], z)
        for z, below, above in zip(zone.breaks[1:], zone.floors, zone.floors[1:], strict=False)
        if span[0] <= z <= span[1]
    ]
    if span[0] == span[1]:
        width = max(2 * radius, sides[0][0].length / _MOST_PIECES[2])
    else:
        area = sum(line.length * (high - low) for line, low, high in sides)
        area += sum(cap.area for cap, _ in caps)
        width = max(math.sqrt(2) * radius, math.sqrt(area / _MOST_PIECES[3]))
    batches = [piece for side in sides for piece in _side_pieces(*side, width)]
    batches += [_cap_pieces(cap, z, width) for cap, z in caps if cap.area > 0]
    return _joined(batches)


@lru_cache(maxsize=8)
def aims(arena: Arena) -> Floats:
    """Free points of the target (A, n), spread evenly over where it can be entered."""
    dimension, hair = arena.domain.dimension, arena.space.hair
    zone = widened_target(arena, 10 * hair)
    centres = rim_of(zone, arena.space, arena.heights(0.0), arena.size / 500).centres[:, :dimension]
    if not len(centres):
        return centres
    points = arena.target.project(centres[spread(centres, _AIMS[dimension])[0]])
    points = points[arena.contains(points, hair)]
    return points[np.unique(points, axis=0, return_index=True)[1]]


def spread(points: Floats, count: int) -> tuple[Indices, Indices]:
    """Up to `count` points, each farthest from those before; and the nearest of them to each."""
    chosen, nearest, gaps = [0], np.zeros(len(points), np.int64), lengths(points - points[0])
    while len(chosen) < count and gaps.max() > 0:
        chosen.append(int(gaps.argmax()))
        to_new = lengths(points - points[chosen[-1]])
        nearest[to_new < gaps] = len(chosen) - 1
        gaps = np.minimum(gaps, to_new)
    return np.array(chosen), nearest


Batch = tuple[Floats, Indices]


def _side_pieces(lines: Outline, low: float, high: float, width: float) -> Iterator[Batch]:
    parts = shapely.get_parts(shapely.get_parts(shapely.segmentize(lines, width)))
    points, line = shapely.get_coordinates(parts, return_index=True)
    first = np.flatnonzero(np.diff(line) == 0)
    ends = points[np.concatenate([first, first + 1])]
    levels = np.linspace(low, high, max(math.ceil((high - low) / width), 1) + 1)
    for both in pairwise(levels):
        corners = [np.column_stack([ends, np.full(len(ends), z)]) for z in set(both)]
        yield np.vstack(corners), np.tile(np.arange(len(first)), 2 * len(corners))


def _cap_pieces(cap: Outline, z: float, width: float) -> Batch:
    left, bottom, right, top = cap.bounds
    x, y = np.meshgrid(np.arange(left, right, width), np.arange(bottom, top, width))
    cells = shapely.box(x, y, x + width, y + width).ravel()
    shapely.prepare(cap)
    whole, touched = shapely.covers(cap, cells), shapely.intersects(cap, cells)
    cut = polygons_of(shapely.intersection(cells[touched & ~whole], cap))
    dented = shapely.area(shapely.convex_hull(cut)) > 1.001 * shapely.area(cut)
    triangles = polygons_of(shapely.constrained_delaunay_triangles(cut[dented]))
    pieces = np.concatenate([cells[whole], cut[~dented], triangles])
    points, owners = shapely.get_coordinates(pieces, return_index=True)
    return np.column_stack([points, np.full(len(points), z)]), owners


def _joined(batches: list[Batch]) -> Rim:
    starts = np.cumsum([0, *(owners.max(initial=-1) + 1 for _, owners in batches)])
    corners = np.vstack([each for each, _ in batches])
    owners = np.concatenate(
        [each + start for (_, each), start in zip(batches, starts, strict=False)]
    )
    low, high = np.full((starts[-1], 3), np.inf), np.full((starts[-1], 3), -np.inf)
    np.minimum.at(low, owners, corners)
    np.maximum.at(high, owners, corners)
    return Rim((low + high) / 2, float(lengths(high - low).max(initial=0.0)) / 2, corners, owners)
