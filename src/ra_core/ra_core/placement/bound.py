"""How many posts are needed at least. Each way from outside to the target needs one in range."""

import math
from itertools import product

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ra_core.defence.fence.cuts import Site, rim_cut
from ra_core.geometry.rim import spread
from ra_core.numerics.arrays import Floats, lengths

_RAYS_IN_3D, _MOST_CELLS = 1500, 60_000
_NODES_PER_RADIUS, _MOST_NODES = 5, 40_000


def lower_bound(site: Site, within: float, radius: float, enough: int) -> int:
    """The better of two bounds. The search stops at `enough`, which is known to do."""
    least = _by_ways_apart(site, within, radius, enough)
    return least if least >= enough else max(least, _by_rays(site, within, radius, enough))


def _by_ways_apart(site: Site, within: float, radius: float, enough: int) -> int:
    """Ways that stay over two radii apart need a post each. They are packed on a level grid."""
    arena, room = site.arena, site.arena.room(site.berth)
    (low, high), (near, far) = arena.domain.bounds, arena.target.bounds
    low, high = (
        np.maximum(low, near - within - radius)[:2],
        np.minimum(high, far + within + radius)[:2],
    )
    step = max(radius / _NODES_PER_RADIUS, math.sqrt(np.prod(high - low) / _MOST_NODES))
    axes = [np.arange(a + step / 2, b, step) for a, b in zip(low, high, strict=True)]
    nodes = np.array(list(product(*axes, *((near + far) / 2)[2:, None])))
    nodes = nodes.reshape(-1, len(near))
    nodes = nodes[arena.enclosure.contains(nodes) & room.contains(nodes)] if len(nodes) else nodes
    if not len(nodes):
        return 0
    entries = arena.target.project(nodes)
    distances = lengths(entries - nodes)
    arrived = distances <= 1.5 * step
    arrived[arrived] = arena.contains(entries[arrived], arena.space.hair)
    arrived[arrived] = room.sees(nodes[arrived], entries[arrived])
    tree = KDTree(nodes)
    links = tree.query_pairs(1.01 * step, output_type="ndarray")
    links = links[room.sees(nodes[links[:, 0]], nodes[links[:, 1]])]
    # A way keeps close to a wall or to the last way, which leaves most room for the next.
    edges = nodes[np.bincount(links.ravel(), minlength=len(nodes)) < 4]
    room_left, usable = KDTree(edges).query(nodes)[0], np.ones(len(nodes), bool)
    for found in range(enough):
        links = links[usable[links].all(axis=1)]
        costs = (np.minimum(room_left[links].sum(axis=1), 4 * radius) / step + 1) ** 2
        graph = csr_array((costs, links.T.astype(np.int32)), (len(nodes),) * 2)
        starts = np.flatnonzero(usable & (distances >= within))
        if not len(starts):
            return found
        spent, before, _ = dijkstra(graph, False, starts, return_predecessors=True, min_only=True)
        spent[~(arrived & usable)] = np.inf
        if np.isinf(spent).all():
            return found
        way = [int(spent.argmin())]
        while before[way[-1]] >= 0:
            way.append(before[way[-1]])
        last_leg = np.linspace(nodes[way[0]], entries[way[0]], 3)
        trodden = KDTree(np.vstack([nodes[way], last_leg]))
        # Between its nodes a way can come a little nearer, and its last leg does too.
        apart = trodden.query(nodes)[0] - math.hypot(2 * radius, step) - step / 2
        usable &= apart > 0
        arrived[arrived] = trodden.query(entries[arrived])[0] > 2 * radius + step
        room_left = np.minimum(room_left, apart)
    return enough


def _by_rays(site: Site, within: float, radius: float, enough: int) -> int:
    """The count of straight ways in, over the most that one post can be in range of.

    Projection on a convex target brings a post no farther from a ray's end than it is from the
    ray. So it is enough to bound how many ends a ball can hold, which is done cell by cell.
    """
    ends = _ends_of_rays(site, within) if site.arena.target.convex else np.empty(0)
    if not len(ends):
        return 0
    tree, dimension, width = KDTree(ends), ends.shape[1], radius
    around = np.array(list(product((-1, 0, 1), repeat=dimension)))
    cells = ((ends / width).round()[:, None] + around).reshape(-1, dimension)
    cells, held = width * np.unique(cells, axis=0), 1
    children = np.array(list(product((-0.25, 0.25), repeat=dimension)))
    while True:
        most = tree.query_ball_point(cells, radius + width * dimension**0.5 / 2, return_length=True)
        held = max(held, tree.query_ball_point(cells, radius, return_length=True).max())
        least, doubtful = math.ceil(len(ends) / max(most.max(), held)), cells[most > held]
        crowded = not 0 < len(doubtful) * len(children) < _MOST_CELLS
        if crowded or least >= enough or width < radius / 1000:
            return least
        cells, width = (doubtful[:, None] + width * children).reshape(-1, dimension), width / 2


def _ends_of_rays(site: Site, within: float) -> Floats:
    """Where free straight ways from outside, square to the rim and evenly spread, meet it."""
    arena, centres, room = site.arena, rim_cut(site).centres, site.arena.room(site.berth)
    if not len(centres):
        return centres
    if centres.shape[1] == 3:
        centres = centres[spread(centres, min(_RAYS_IN_3D, len(centres) // 4 + 1))[0]]
    ends = arena.target.project(centres)
    outward = (centres - ends) / np.maximum(lengths(centres - ends), 1e-300)[:, None]
    starts = ends + 1.001 * within * outward
    usable = lengths(arena.target.project(starts) - starts) >= within
    usable &= arena.enclosure.contains(starts, -site.berth) & arena.contains(ends, arena.space.hair)
    return ends[usable & room.contains(starts) & room.sees(starts, centres)]
