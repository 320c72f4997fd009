"""Free space and shortest ways, against Shapely and closed forms."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from ra_core import Ball, Box, Polygon, Polytope, Union
from ra_core.geometry.arena import Arena
from ra_core.geometry.outlines import simplified

from .rooms import ROOMS, SQUARE, floor_of, free_points, shortest

SPOT = Ball((0, 0), 0)
L_SHAPE = ((0, 0), (4, 0), (4, 1), (1, 1), (1, 4), (0, 4))


def distance(planner, start, goal):
    return planner.distances(np.array([start], float), planner.stations(np.array([goal], float)))[
        0, 0
    ]


@pytest.mark.parametrize("name", ROOMS)
def test_both_planners_find_the_true_distances(name):
    room = ROOMS[name]
    points = free_points(room, np.random.default_rng(0), 25)
    for planner in (room.arena.roadmap(), room.arena.shortcuts()):
        found = planner.distances(points, planner.stations(points))
        assert found == pytest.approx(shortest(room, points), abs=1e-6)


@pytest.mark.parametrize("name", ROOMS)
def test_a_route_is_free_keeps_its_berth_and_is_as_long_as_the_distance(name):
    room = ROOMS[name]
    roadmap, inner = room.arena.roadmap(0.2), floor_of(room).buffer(-0.2 + 1e-6)
    points = free_points(room, np.random.default_rng(1), 30)
    points = points[room.arena.room(0.2).contains(points)]
    for start, goal in pairwise(points):
        way = shapely.linestrings(roadmap.route(start, goal)[:, :2])
        assert inner.covers(way)
        assert way.length == pytest.approx(distance(roadmap, start, goal))


def test_a_clear_view_is_a_free_hull():
    room = ROOMS["pillars"]
    points = free_points(room, np.random.default_rng(2), 400)
    corners = np.array([(5.9, 5.9), (6.6, 5.9), (6.6, 6.6), (5.9, 6.6)])
    hulls = [shapely.multipoints([point, *corners]).convex_hull for point in points]
    expected = shapely.covers(floor_of(room), hulls)
    assert room.arena.space.views(points, corners, (0.0, 0.0)).tolist() == expected.tolist()
    assert 50 < expected.sum() < 350


@pytest.mark.parametrize(
    "obstacles",
    [
        [Box((5, 0), (5, 10))],
        [Box((4, 0), (5, 5)), Box((5, 5), (6, 10))],
        [Polytope(((0, 10), (10, 0)))],
    ],
    ids=["flat", "corner to corner", "diagonal"],
)
def test_nobody_slips_through_a_wall_without_thickness(obstacles):
    arena = Arena(SQUARE, tuple(obstacles), SPOT)
    assert distance(arena.roadmap(), (1, 6), (9, 4)) == np.inf
    assert distance(arena.shortcuts(), (1, 6), (9, 4)) == np.inf
    assert not arena.space.sees(np.array([[1.0, 6]]), np.array([[9.0, 4]]))[0]


def test_the_way_round_a_disc_is_its_tangents_and_an_arc():
    arena = Arena(SQUARE, (Ball((5, 5), 1),), SPOT)
    exact = 2 * np.sqrt(15) + 2 * np.arcsin(1 / 4)
    assert exact <= distance(arena.roadmap(), (1, 5), (9, 5)) < exact + 0.005


def test_far_from_the_origin_the_ways_are_the_same():
    shift = np.array([500_000, 5_000_000])
    hall = Polygon(tuple(map(tuple, L_SHAPE + shift)))
    found = distance(Arena(hall, (), SPOT).roadmap(), np.add(shift, (1, 4)), np.add(shift, (4, 1)))
    assert found == pytest.approx(6, abs=1e-5)


def test_in_3d_a_low_wall_is_flown_over_and_a_high_one_is_not():
    cage, ends = Box((0, 0, 0), (10, 10, 4)), ((1, 5, 0), (9, 5, 0))
    low = Arena(cage, (Box((4, 0, 0), (6, 10, 3)),), SPOT)
    over = 2 + 2 * np.hypot(3, 3)
    assert distance(low.shortcuts(), *ends) <= over <= distance(low.roadmap(), *ends) + 1e-5
    assert distance(low.roadmap(), *ends) < 1.01 * over
    high = replace(low, obstacles=(Box((4, 0, 0), (6, 10, 4)),))
    assert distance(high.shortcuts(), *ends) == distance(high.roadmap(), *ends) == np.inf


@pytest.mark.parametrize("grow", [False, True])
def test_a_simplified_outline_errs_on_one_side_and_breaches_no_thin_wall(grow):
    cells = np.argwhere(np.random.default_rng(3).random((60, 60)) < 0.03)
    stairs = [(k, k + step) for k in range(60) for step in (0, 1)]
    walls = shapely.union_all([shapely.box(x, y, x + 1, y + 1) for x, y in [*cells, *stairs]])
    floor = shapely.box(0, 0, 60, 60) - walls
    simple = simplified(floor, 1.0, grow)
    assert simple.is_valid
    assert simple.covers(floor) if grow else floor.covers(simple)
    assert shapely.get_num_coordinates(simple) < 0.9 * shapely.get_num_coordinates(floor)
    assert not simple.covers(shapely.linestrings([(20.5, 24.5), (24.5, 20.5)]))


@pytest.mark.parametrize("vertices", [L_SHAPE, L_SHAPE[::-1], (*L_SHAPE, L_SHAPE[0])])
def test_a_polygon_is_what_was_drawn(vertices):
    zone = Polygon(vertices, z=(1, 2))
    assert zone.contains([(0.5, 3, 1.5), (2, 2, 1.5), (0.5, 3, 3)]).tolist() == [True, False, False]
    assert zone.project((2, 3, 5)).tolist() == [1, 3, 2]
    assert Union((zone, Ball((3, 3, 5), 0.5))).project((2, 3, 5)) == pytest.approx([2.5, 3, 5])


def test_an_outline_that_crosses_itself_is_refused_with_the_place():
    with pytest.raises(ValueError, match=r"crosses .* at \[1, 1\]"):
        Polygon(((0, 0), (2, 2), (2, 0), (0, 2)))
