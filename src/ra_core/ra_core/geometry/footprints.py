"""Any shape as a stack of polygons, which is how walls are held.

A round outline becomes a regular polygon, and a shape that changes with height becomes steps.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ra_core.geometry.regions import Prism, Union
from ra_core.geometry.shapes import Ball, Box, Cylinder, Ellipsoid, Intersection, Polytope, Shape

# A Shapely geometry in the plane.
Outline = Any
Span = tuple[float, float]

ALL_HEIGHTS = (-math.inf, math.inf)

_SIDES = 32
_STEPS = 8
_NOTHING = shapely.Polygon()


def footprint(shape: Shape, span: Span, outer: bool = True, sides: int = _SIDES) -> Outline:
    """What the shape covers at any height within `span`; if not `outer`, at all of them."""
    if shape.dimension == 3:
        bottom, top = shape.bounds[0][2], shape.bounds[1][2]
        if top < span[0] or bottom > span[1]:
            return _NOTHING
        span = max(span[0], bottom), min(span[1], top)
    match shape:
        case Union(members):
            return shapely.union_all([footprint(each, span, outer, sides) for each in members])
        case Intersection(members):
            outlines = [footprint(each, span, outer, sides) for each in members]
            return shapely.intersection_all(outlines)
        case Prism():
            return shape.outline
        case Box(low, high):
            return hull([(x, y) for x in (low[0], high[0]) for y in (low[1], high[1])])
        case Cylinder(center, radius):
            return _round(Ellipsoid(center, (radius, radius)), span, outer, sides)
        case Ball(center, radius):
            return _round(Ellipsoid(center, (radius,) * len(center)), span, outer, sides)
        case Ellipsoid():
            return _round(shape, span, outer, sides)
        case Polytope(vertices) if shape.dimension == 2:
            return hull(vertices)
        case Polytope() if outer:
            return _slice(shape, span)
        case Polytope():
            return shapely.intersection_all([_slice(shape, (z, z)) for z in span])
    raise ValueError(f"a {type(shape).__name__} cannot be combined with walls")


def heights(shape: Shape) -> set[float]:
    """Where the shape's footprint changes. There are none in 2D."""
    if shape.dimension == 2:
        return set()
    if isinstance(shape, Union | Intersection):
        return set().union(*map(heights, shape.shapes))
    bottom, top = shape.bounds[0][2], shape.bounds[1][2]
    if isinstance(shape, Prism):
        return {bottom, top}
    ends = [footprint(shape, (z, z)) for z in (bottom, top)]
    if all(end.equals(footprint(shape, ALL_HEIGHTS)) for end in ends):
        return {bottom, top}
    shares = (1 - np.cos(np.linspace(0, math.pi, _STEPS + 1)[1:-1])) / 2
    return {bottom, top, *(bottom + shares * (top - bottom)).tolist()}


def spans(breaks: Iterable[float]) -> list[Span]:
    """The layers that these heights part all space into."""
    return list(pairwise([-math.inf, *sorted(breaks), math.inf]))


def hull(points: Any) -> Outline:
    """The convex hull of points (K, n) in the plane, which may be a segment or a point."""
    flat = np.asarray(points, dtype=float)[:, :2]
    return shapely.linestrings(np.vstack([flat, flat[:1]])).convex_hull


def _round(shape: Ellipsoid, span: Span, outer: bool, sides: int) -> Outline:
    scale = 1 / math.cos(math.pi / sides) if outer else 1.0
    if shape.dimension == 3 and shape.radii[2] > 0:
        below, above = (np.subtract(span, shape.center[2]) / shape.radii[2]).tolist()
        height = max(below, -above, 0.0) if outer else max(-below, above)
        scale *= math.sqrt(max(1 - height**2, 0.0))
    angles = (np.arange(sides) + 0.5) * 2 * math.pi / sides
    rim = np.column_stack([np.cos(angles), np.sin(angles)])
    return hull(shape.center[:2] + scale * rim * shape.radii[:2])


def _slice(shape: Polytope, span: Span) -> Outline:
    """The hull of the vertices within `span`, and of where lines between vertices leave it."""
    vertices = np.array(shape.vertices)
    z = vertices[:, 2]
    corners = [vertices[(span[0] <= z) & (z <= span[1])]]
    for level in span:
        below, above = vertices[z < level, None], vertices[z > level]
        shares = (level - below[..., 2:]) / (above[..., 2:] - below[..., 2:])
        corners.append((below + shares * (above - below)).reshape(-1, 3))
    return hull(np.vstack(corners))
