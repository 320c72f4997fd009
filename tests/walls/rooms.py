"""Rooms of our own drawing, and shortest ways in them by a method that shares no code with ours."""

from itertools import combinations, product

import numpy as np
import shapely
from scipy.sparse.csgraph import floyd_warshall

from ra_core import Box, Robot, Scenario

SQUARE = Box((0, 0), (10, 10))
PILLARS = tuple(Box((x, y), (x + 1, y + 1)) for x, y in product((2, 4.5, 7), repeat=2))
FOUR_ROOMS = (
    *(Box((4.9, low), (5.1, high)) for low, high in [(0, 2), (3, 7), (8, 10)]),
    *(Box((low, 4.9), (high, 5.1)) for low, high in [(0, 2), (3, 7), (8, 10)]),
)
ROOMS = {
    "pillars": Scenario(SQUARE, Box((5.9, 5.9), (6.6, 6.6)), (), (), obstacles=PILLARS),
    "four rooms": Scenario(SQUARE, Box((7.5, 7.5), (8.5, 8.5)), (), (), obstacles=FOUR_ROOMS),
    "thin wall": Scenario(
        SQUARE, Box((5, 4), (6, 6)), (), (), obstacles=(Box((4.95, 2), (5, 10)),)
    ),
}


def floor_of(room):
    boxes = [shapely.box(*each.min[:2], *each.max[:2]) for each in (room.domain, *room.obstacles)]
    return boxes[0] - shapely.union_all(boxes[1:])


def shortest(room, points):
    """All distances (K, K) between points, by trying every line between them and every vertex."""
    floor = floor_of(room)
    nodes = np.vstack([points, shapely.get_coordinates(floor)])
    pairs = np.array(list(combinations(range(len(nodes)), 2)))
    lines = shapely.linestrings(nodes[pairs])
    graph = np.zeros((len(nodes), len(nodes)))
    graph[tuple(pairs.T)] = (shapely.length(lines) + 1e-12) * shapely.covers(
        floor.buffer(1e-9), lines
    )
    return floyd_warshall(graph, directed=False)[: len(points), : len(points)]


def free_points(room, rng, count):
    points = rng.uniform(*room.domain.bounds, (4 * count + 20, room.dimension))
    return points[room.arena.contains(points) & ~room.target.contains(points)][:count]


def teams(defenders, attackers, ratio=1.0, radius=0.5):
    return {
        "defenders": tuple(
            Robot(f"d{i}", tuple(p), ratio, radius) for i, p in enumerate(defenders)
        ),
        "attackers": tuple(Robot(f"a{j}", tuple(p), 1.0) for j, p in enumerate(attackers)),
    }
