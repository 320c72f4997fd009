"""Where shortest ways bend: at the corners of walls, and in 3D along the edges of roofs."""

import numpy as np
import shapely

from ra_core.geometry.footprints import Outline, Span
from ra_core.geometry.outlines import rings_of, simplified
from ra_core.geometry.rays.ways import Corners
from ra_core.geometry.space import Space
from ra_core.numerics.arrays import Floats, lengths

# Outlines are simplified until they have this few corners, by up to this share of their size.
_FEW_CORNERS = 700
_TOLERANCES = (1 / 4000, 1 / 1000, 1 / 500, 1 / 250)
# In 3D, corners are this share of the size apart, up a wall and along a roof.
_APART = 1 / 24
_STRAIGHT = 1e-9


def with_few_corners(space: Space, size: float, grow: bool) -> Space:
    """The space, simplified if it has many corners: a little larger if `grow`, else smaller."""
    simple = space
    for share in _TOLERANCES:
        if corner_count(simple) <= _FEW_CORNERS:
            break
        simple = simple.redrawn(lambda floor: simplified(floor, share * size, grow))  # noqa: B023
    return simple


def corner_count(space: Space) -> int:
    return sum(int((rings_of(floor).turns < -_STRAIGHT).sum()) for floor in space.floors)


def corners_of(space: Space, span: Span, size: float, cornering: float) -> Corners:
    """The corners between the heights of `span`, with a toll of `cornering` metres a radian."""
    found = [Corners(np.empty((0, 3)), np.empty((0, 4)), np.empty(0))]
    apart = size * _APART * max(1.0, corner_count(space) / 100)
    for (low, high), floor in space.layers:
        low, high = max(low + space.hair, span[0]), min(high - space.hair, span[1])
        count = int(np.ceil((high - low) / apart)) if high > low else int(high == low)
        found += [_upright(floor, low + (k + 0.5) / count * (high - low)) for k in range(count)]
    for z, below, above in zip(space.breaks[1:], space.floors, space.floors[1:], strict=False):
        for ledge, height in ((above - below, z + space.hair), (below - above, z - space.hair)):
            if span[0] <= height <= span[1]:
                found.append(_along(ledge, below & above, height, apart, space.hair))
    points, flanks, turns = map(np.concatenate, zip(*found, strict=True))
    return Corners(points, flanks, cornering * turns)


def _upright(floor: Outline, height: float) -> Corners:
    rings = rings_of(floor)
    jutting = rings.turns < -_STRAIGHT
    walls = [(rings.points[side] - rings.points)[jutting] for side in rings.neighbours]
    flanks = np.hstack([wall / lengths(wall)[:, None] for wall in walls])
    return Corners(_raised(rings.points[jutting], height), flanks, -rings.turns[jutting])


def _along(ledge: Outline, shaft: Outline, height: float, apart: float, hair: float) -> Corners:
    """The rim of a ledge, wherever it borders on what is free both above and below."""
    points = rings_of(shapely.segmentize(ledge, apart)).points
    points = points[shapely.dwithin(shaft, shapely.points(points), hair / 2)]
    return Corners(_raised(points, height), np.zeros((len(points), 4)), np.ones(len(points)))


def _raised(points: Floats, height: float) -> Floats:
    return np.column_stack([points, np.full(len(points), height)])
