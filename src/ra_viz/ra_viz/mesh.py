"""A floor cut into small triangles, none of which crosses a wall, and level sets on it."""

import numpy as np
import shapely

from ra_core.geometry.footprints import Outline
from ra_core.geometry.outlines import polygons_of
from ra_core.numerics.arrays import Floats, Indices
from ra_viz.stacks import triangles_of

# A level set keeps this share of an edge away from its ends, so that no two of its rings touch.
_OFF_THE_END = 1e-4


class Mesh:
    """A square grid of this `spacing`, cut by the floor's outline.

    Attributes:
        points: (S, 2) the triangles' corners.
    """

    def __init__(self, floor: Outline, spacing: float) -> None:
        corners = triangles_of(_cells(floor, spacing)).reshape(-1, 2)
        self.points, indices = np.unique(corners, axis=0, return_inverse=True)
        self._triangles = indices.reshape(-1, 3)
        self._sides = self._triangles[:, [[0, 1], [1, 2], [2, 0]]]
        sides = np.sort(self._sides.reshape(-1, 2), axis=1)
        _, first, uses = np.unique(sides @ [len(self.points), 1], True, return_counts=True)
        self._rim = sides[first[uses == 1]]

    def where_positive(self, values: Floats) -> Outline:
        """The polygons in which `values` (S,), taken as linear over each triangle, exceed zero."""
        inside = values > 0
        members = inside.view(np.uint8)[self._triangles] @ np.ones(3, np.uint8)
        sides = self._sides[members % 3 > 0].reshape(-1, 2)
        across = self._zeros(sides[inside[sides[:, 0]] != inside[sides[:, 1]]], values)

        rim = self._rim[inside[self._rim].any(axis=1)]
        along, outside = self.points[rim], ~inside[rim]
        along[outside] = self._zeros(rim[outside.any(axis=1)], values)
        border = shapely.linestrings(np.concatenate([across.reshape(-1, 2, 2), along]))
        if not len(border):
            return shapely.Polygon()
        return shapely.build_area(shapely.multilinestrings(border))

    def _zeros(self, sides: Indices, values: Floats) -> Floats:
        """Where the sign changes along each side (K, 2), to the same bit from either triangle."""
        one, other = sides.min(axis=1), sides.max(axis=1)
        share = (values[one] / (values[one] - values[other])).clip(_OFF_THE_END, 1 - _OFF_THE_END)
        return np.asarray(
            self.points[one] + share[:, None] * (self.points[other] - self.points[one])
        )


def _cells(floor: Outline, spacing: float) -> Outline:
    """The pieces into which the grid's lines cut the floor."""
    if not len(polygons_of(floor)):
        return floor
    # At an odd offset, the lines seldom run along a wall.
    left, bottom, right, top = floor.bounds + spacing * np.array([-0.37, -0.37, 1, 1])
    lines = [[(x, bottom), (x, top)] for x in np.arange(left, right, spacing)]
    lines += [[(left, y), (right, y)] for y in np.arange(bottom, top, spacing)]
    crossed = shapely.union(shapely.multilinestrings(lines), floor.boundary)
    pieces = shapely.get_parts(shapely.polygonize([crossed]))
    shapely.prepare(floor)
    return pieces[shapely.contains(floor, shapely.point_on_surface(pieces))]
