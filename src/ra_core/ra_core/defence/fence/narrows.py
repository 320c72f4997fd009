"""Where walls leave the least to cover between the target and the outside: a minimum cut.

The plane is cut into triangles between points along all outlines. Any set of them that holds the
target is a sound answer, so the triangles decide only how good it is.
"""

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow
from scipy.spatial import Delaunay

from ra_core.geometry.footprints import Outline
from ra_core.numerics.arrays import Flags, Floats, Indices, lengths

_MOST_POINTS = 20_000
# Capacities are whole numbers, which add up to this.
_TOTAL = 2**29


def narrows(
    floor: Outline, target: Outline, near: Outline, span: float, hair: float
) -> list[Outline]:
    """Regions that hold the target and are left only within `near`, across little of the floor.

    Args:
        floor: What is free.
        span: The length that one post covers.
    """
    points, on_wall = _points(floor, target, near, span, hair)
    mesh = Delaunay(points - points.mean(axis=0))
    triangles = shapely.polygons(points[mesh.simplices])
    open_floor = floor.buffer(-10 * hair, join_style="mitre")
    inner, outer = target & open_floor, open_floor - near
    shapely.prepare([open_floor, inner, outer])
    sinks, sources = shapely.intersects(inner, triangles), shapely.intersects(outer, triangles)
    if (sinks & sources).any() or not sinks.any():
        return []

    one, corner = np.nonzero(mesh.neighbors > np.arange(len(triangles))[:, None])
    ends = mesh.simplices[one[:, None], (corner[:, None] + (1, 2)) % 3]
    crossable = shapely.intersects(open_floor, shapely.linestrings(points[ends]))
    sides, ends = np.column_stack([one, mesh.neighbors[one, corner]])[crossable], ends[crossable]
    spans = lengths(points[ends[:, 0]] - points[ends[:, 1]]) / span
    # A gap between two walls takes whole posts, unless a post can serve two gaps.
    walls = on_wall[ends].sum(axis=1)
    whole = np.where(walls == 2, np.ceil(spans), spans + walls / 4) + spans / 100
    found = {_inside(sides, costs, sinks, sources).tobytes(): None for costs in (whole, spans)}
    return [shapely.coverage_union_all(triangles[np.frombuffer(each, bool)]) for each in found]


def _points(
    floor: Outline, target: Outline, near: Outline, span: float, hair: float
) -> tuple[Floats, Flags]:
    """The triangles' corners (V, 2), and which of them lie on a wall."""
    frame = shapely.box(*shapely.union(floor, near).buffer(span).bounds)
    aprons = target.buffer(100 * hair, join_style="mitre"), near.buffer(-100 * hair)
    outlines = [floor.boundary & near, *(each.boundary for each in aprons if not each.is_empty)]
    finest = max(span / 8, frame.length / 1000)
    step = max(finest, sum(each.length for each in outlines) / _MOST_POINTS)
    walls, *others = (shapely.get_coordinates(shapely.segmentize(o, step)) for o in outlines)
    everywhere = np.vstack([walls, *others, shapely.get_coordinates(frame)])
    points, first = np.unique(everywhere, axis=0, return_index=True)
    return points, first < len(walls)


def _inside(sides: Indices, costs: Floats, sinks: Flags, sources: Flags) -> Flags:
    """The triangles on the target's side of the cheapest cut that is nearest to it."""
    node = np.where(sinks, 0, np.where(sources, 1, np.arange(len(sinks)) + 2))
    one, other = node[np.vstack([sides, sides[:, ::-1]])].T.astype(np.int32)
    capacities = np.ceil(np.tile(costs, 2) * _TOTAL / (2 * costs.sum() or 1)) * (one != other)
    graph = csr_array((capacities.astype(np.int32), (one, other)), (len(sinks) + 2,) * 2)
    left = (graph - maximum_flow(graph, 0, 1).flow) > 0
    return np.isin(node, breadth_first_order(left, 0, return_predecessors=False))
