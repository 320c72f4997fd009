"""What a straight line meets among walls."""

import math
from typing import NamedTuple

import numpy as np

from ra_core.numerics import vectors as v
from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.numerics.jit import compiled, inlined, inner
from ra_core.numerics.vectors import Vector


class Walls(NamedTuple):
    """Layers of free polygons. An edge is (x0, y0, x1, y1), with free space on its left.

    Attributes:
        breaks: (L + 1,) the heights between the layers, from minus to plus infinity.
        rim: (R, 4) the polygons' edges, and `rim_starts` (L + 1,) where each layer's begin.
        edges: (E, 4) the same a `hair` farther out, so that a line may graze a wall, and
            `edge_starts` (L + 1,).
        listed: The `edges` that touch each square cell of each layer, and `cell_starts`
            (L * columns * rows + 1,).
    """

    breaks: Floats
    rim: Floats
    rim_starts: Indices
    edges: Floats
    edge_starts: Indices
    listed: Indices
    cell_starts: Indices
    left: float
    bottom: float
    cell: float
    columns: int
    rows: int
    hair: float


@inlined
def _side(x0: float, y0: float, x1: float, y1: float, x: float, y: float) -> float:
    """Positive if (x, y) lies to the left of the line from the first point to the second."""
    return (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)


@inlined
def _index(offset: float, cell: float, count: int) -> int:
    return int(min(max(offset / cell, 0.0), count - 1.0))


@inner
def _in_layer(walls: Walls, layer: int, x: float, y: float) -> bool:
    inside, edges = False, walls.edges
    for k in range(walls.edge_starts[layer], walls.edge_starts[layer + 1]):
        x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
        if (y0 > y) != (y1 > y) and (_side(x0, y0, x1, y1, x, y) > 0) == (y1 > y0):
            inside = not inside
    return inside


@inner
def _hit_in_layer(walls: Walls, layer: int, a: Vector, b: Vector, any_hit: bool) -> float:
    """The share of the way from a to b at which it leaves the layer's polygon, or infinity."""
    first, edges, cell = math.inf, walls.edges, walls.cell
    start = _index(a[0] - walls.left, cell, walls.columns)
    end = _index(b[0] - walls.left, cell, walls.columns)
    step, entered = 1 if end >= start else -1, a[1]
    for column in range(start, end + step, step):
        border = walls.left + (column + (step > 0)) * cell
        left_at = b[1] if column == end else a[1] + (border - a[0]) * (b[1] - a[1]) / (b[0] - a[0])
        low = _index(min(entered, left_at) - walls.bottom, cell, walls.rows)
        high = _index(max(entered, left_at) - walls.bottom, cell, walls.rows)
        base, entered = (layer * walls.columns + column) * walls.rows, left_at
        for slot in range(walls.cell_starts[base + low], walls.cell_starts[base + high + 1]):
            k = walls.listed[slot]
            x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
            before, after = _side(x0, y0, x1, y1, a[0], a[1]), _side(x0, y0, x1, y1, b[0], b[1])
            if before >= 0 > after and (
                _side(a[0], a[1], b[0], b[1], x0, y0) <= 0 <= _side(a[0], a[1], b[0], b[1], x1, y1)
            ):
                first = min(first, before / (before - after))
                if any_hit:
                    return first
    return first


@inner
def hit(walls: Walls, a: Vector, b: Vector, any_hit: bool) -> float:
    """The share of the way from a free point a to b at which it meets a wall, or infinity."""
    first, way = math.inf, v.subtract(b, a)
    for layer in range(len(walls.breaks) - 1):
        low, high = walls.breaks[layer], walls.breaks[layer + 1]
        if max(a[2], b[2]) < low or min(a[2], b[2]) >= high:
            continue
        begins, ends = 0.0, 1.0
        if way[2] != 0:
            one, other = (low - a[2]) / way[2], (high - a[2]) / way[2]
            begins, ends = max(min(one, other), 0.0), min(max(one, other), 1.0)
        start = v.add_scaled(a, begins, way)
        if not low <= a[2] < high and not _in_layer(walls, layer, start[0], start[1]):
            first = min(first, begins)
            continue
        share = _hit_in_layer(walls, layer, start, v.add_scaled(a, ends, way), any_hit)
        if share <= 1.0:
            first = min(first, begins + share * (ends - begins))
    return first


@inner
def is_free(walls: Walls, point: Vector) -> bool:
    layer = 0
    while point[2] >= walls.breaks[layer + 1]:
        layer += 1
    return _in_layer(walls, layer, point[0], point[1])


@inner
def nearest_free(walls: Walls, point: Vector) -> Vector:
    """The point itself if it is free, or if nothing is."""
    if is_free(walls, point):
        return point
    best, least, rim = point, math.inf, walls.rim
    for layer in range(len(walls.breaks) - 1):
        low, high = walls.breaks[layer] + walls.hair, walls.breaks[layer + 1] - walls.hair
        level = point[0], point[1], min(max(point[2], low), high)
        above = _in_layer(walls, layer, point[0], point[1])
        for k in range(walls.rim_starts[layer], walls.rim_starts[layer + 1]):
            start = rim[k, 0], rim[k, 1], level[2]
            edge = rim[k, 2] - rim[k, 0], rim[k, 3] - rim[k, 1], 0.0
            share = min(max(v.dot(v.subtract(level, start), edge) / v.dot(edge, edge), 0.0), 1.0)
            foot = level if above else v.add_scaled(start, share, edge)
            gap = v.subtract(foot, point)
            if v.dot(gap, gap) < least:
                best, least = foot, v.dot(gap, gap)
    return best


@compiled
def hits(walls: Walls, starts: Floats, ends: Floats) -> Floats:
    shares = np.empty(len(starts))
    for k in range(len(starts)):
        shares[k] = hit(walls, v.position(starts, k), v.position(ends, k), False)
    return shares


@compiled
def nearest(walls: Walls, points: Floats) -> Floats:
    found = np.empty_like(points)
    for k in range(len(points)):
        v.store(found[k], 0, nearest_free(walls, v.position(points, k)))
    return found


@compiled
def views(walls: Walls, points: Floats, outline: Floats, bottom: float, top: float) -> Flags:
    """Whether each point's hull with a free convex prism is free, at every height of both.

    The hull adds one triangle to the prism's `outline` (H, 2).
    """
    clear = np.ones(len(points), np.bool_)
    for k in range(len(points)):
        x, y, z = v.position(points, k)
        right = left = 0
        for c in range(len(outline)):
            if _side(x, y, outline[right, 0], outline[right, 1], outline[c, 0], outline[c, 1]) < 0:
                right = c
            if _side(x, y, outline[left, 0], outline[left, 1], outline[c, 0], outline[c, 1]) > 0:
                left = c
        for layer in range(len(walls.breaks) - 1):
            if walls.breaks[layer] <= max(z, top) and walls.breaks[layer + 1] > min(z, bottom):
                clear[k] = clear[k] and _fan_is_free(walls, layer, (x, y, z), outline, right, left)
    return clear


@inner
def _fan_is_free(
    walls: Walls, layer: int, apex: Vector, outline: Floats, right: int, left: int
) -> bool:
    x, y, _ = apex
    for c in range(len(outline)):
        here, before = v.position(outline, c), v.position(outline, c - 1)
        if _hit_in_layer(walls, layer, before, here, True) <= 1.0:
            return False
        if c in (right, left) and _hit_in_layer(walls, layer, here, apex, True) <= 1.0:
            return False
    (rx, ry, _), (lx, ly, _) = v.position(outline, right), v.position(outline, left)
    for k in range(walls.edge_starts[layer], walls.edge_starts[layer + 1]):
        wx, wy = walls.edges[k, 0], walls.edges[k, 1]
        between = _side(x, y, rx, ry, wx, wy) > 0 > _side(x, y, lx, ly, wx, wy)
        if between and _side(rx, ry, lx, ly, wx, wy) > 0:
            return False
    return _in_layer(walls, layer, rx, ry)
