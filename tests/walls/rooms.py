"""Shortest ways among boxes, by a method that shares no code with ours."""

from itertools import combinations

import numpy as np
import shapely
from scipy.sparse.csgraph import floyd_warshall

from ra_core import Robot
from ra_lab import rooms
from ra_lab.rooms import FOUR_ROOMS as FOUR_ROOMS
from ra_lab.rooms import PILLARS as PILLARS
from ra_lab.rooms import SQUARE as SQUARE
from ra_lab.rooms import free_points as free_points

ROOMS = {name: rooms.ROOMS[name] for name in ("pillars", "four rooms", "thin wall")}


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


def teams(defenders, attackers, ratio=1.0, radius=0.5):
    return {
        "defenders": tuple(
            Robot(f"d{i}", tuple(p), ratio, radius) for i, p in enumerate(defenders)
        ),
        "attackers": tuple(Robot(f"a{j}", tuple(p), 1.0) for j, p in enumerate(attackers)),
    }
