"""Rooms in which to see how much of the race the promise among walls keeps."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ra_core import Ball, Box, Polygon, Robot, Scenario, Union, analyze
from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Floats

SQUARE = Box((0, 0), (10, 10))
PILLARS = tuple(Box((x, y), (x + 1, y + 1)) for x, y in product((2, 4.5, 7), repeat=2))
FOUR_ROOMS = (
    *(Box((4.9, low), (5.1, high)) for low, high in [(0, 2), (3, 7), (8, 10)]),
    *(Box((low, 4.9), (high, 5.1)) for low, high in [(0, 2), (3, 7), (8, 10)]),
)
_PRISMS = Box((2, 2, 0), (4, 8, 2)), Box((5, 3, 0), (8, 4, 4)), Box((5, 5, 2), (9, 9, 2.5))


def _room(target: Shape, *obstacles: Shape, domain: Shape = SQUARE) -> Scenario:
    return Scenario(domain, target, (), (), obstacles=obstacles)


# The map of Hu, Bui and Chen's MARAG, where defenders are 1.5 times as fast and capture at 0.1.
MARAG = _room(
    Box((0.6, 0.1), (0.8, 0.3)),
    Box((-0.1, 0.3), (0.1, 0.6)),
    Box((-0.1, -1), (0.1, -0.3)),
    domain=Box((-1, -1), (1, 1)),
)
ROOMS = {
    "pillars": _room(Box((5.9, 5.9), (6.6, 6.6)), *PILLARS),
    "four rooms": _room(Box((7.5, 7.5), (8.5, 8.5)), *FOUR_ROOMS),
    "thin wall": _room(Box((5, 4), (6, 6)), Box((4.95, 2), (5, 10))),
    "long target": _room(Box((0, 10), (10, 10)), *PILLARS),
    "notched target": _room(Polygon(((4, 4), (7, 4), (7, 5), (5, 5), (5, 7), (4, 7)))),
    "two targets": _room(Union((Ball((3.7, 3.7), 0.3), Ball((6.5, 3.7), 0))), *FOUR_ROOMS),
    "prisms": _room(Box((6, 6, 0), (6.7, 6.7, 1)), *_PRISMS, domain=Box((0, 0, 0), (10, 10, 4))),
}


def free_points(room: Scenario, random: np.random.Generator, count: int) -> Floats:
    """Uniform in free space, outside the target."""
    points = random.uniform(*room.domain.bounds, (4 * count + 20, room.dimension))
    return points[room.arena.contains(points) & ~room.target.contains(points)][:count]


def with_teams(
    room: Scenario, defenders: Floats, attackers: Floats, ratio: float = 1.0, radius: float = 0.5
) -> Scenario:
    """The room with points at these places. The attackers' speed is 1."""
    return replace(
        room,
        defenders=tuple(Robot(f"d{i}", tuple(p), ratio, radius) for i, p in enumerate(defenders)),
        attackers=tuple(Robot(f"a{j}", tuple(p), 1.0) for j, p in enumerate(attackers)),
    )


def duels(room: Scenario, count: int, defenders: int = 1, *figures: float) -> Iterator[Scenario]:
    """Seeded uniform starts against one attacker. `figures` are `with_teams`' last arguments."""
    random = np.random.default_rng(0)
    for _ in range(count):
        points = free_points(room, random, defenders + 1)
        yield with_teams(room, points[:defenders], points[defenders:], *figures)


def tightness(games: Iterator[Scenario]) -> tuple[int, int]:
    """How many attackers are promised, and how many lose the race, of those in play."""
    analyses = [each for each in map(analyze, games) if not each.outcomes]
    return sum(each.guaranteed for each in analyses), sum(each.ceiling for each in analyses)
