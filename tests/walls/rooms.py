"""Rooms of our own drawing, and shortest ways in them by a method that shares no code with ours."""

from itertools import combinations, product

import numpy as np
import shapely
from scipy.sparse.csgraph import floyd_warshall

from ra_core import Ball, Box, Polygon, Robot, Scenario, Union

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


# The map of Hu, Bui and Chen's MARAG.
MARAG = Scenario(
    Box((-1, -1), (1, 1)),
    Box((0.6, 0.1), (0.8, 0.3)),
    (),
    (),
    obstacles=(Box((-0.1, 0.3), (0.1, 0.6)), Box((-0.1, -1), (0.1, -0.3))),
)
AWKWARD = {
    "long target": Scenario(SQUARE, Box((0, 10), (10, 10)), (), (), obstacles=PILLARS),
    "two targets": Scenario(
        SQUARE, Union((Ball((3.7, 3.7), 0.3), Ball((6.5, 3.7), 0))), (), (), obstacles=FOUR_ROOMS
    ),
    "notched target": Scenario(
        SQUARE, Polygon(((4, 4), (7, 4), (7, 5), (5, 5), (5, 7), (4, 7))), (), ()
    ),
    "pillar in the target": Scenario(
        SQUARE, Ball((5, 5), 1), (), (), obstacles=(Ball((5, 5), 0.5), Box((7, 0), (7, 7)))
    ),
    "prisms": Scenario(
        Box((0, 0, 0), (10, 10, 4)),
        Box((6, 6, 0), (6.7, 6.7, 1)),
        (),
        (),
        obstacles=(
            Box((2, 2, 0), (4, 8, 2)),
            Box((5, 3, 0), (8, 4, 4)),
            Box((5, 5, 2), (9, 9, 2.5)),
        ),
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
