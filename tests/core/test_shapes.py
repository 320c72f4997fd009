"""Shapes hold the points they should, and malformed ones are refused by cause."""

import cvxpy as cp
import numpy as np
import pytest

from ra_core import Ball, Box, ConvexSet, Cylinder, Ellipsoid, Intersection, Polytope


@pytest.mark.parametrize(
    ("shape", "point", "nearest"),
    [
        (Box((0, 0), (2, 1)), (3, 3), (2, 1)),
        (Box((0, 1), (2, 1)), (0.5, -3), (0.5, 1)),
        (Ball((1, 1), 5), (7, 9), (4, 5)),
        (Ball((1, 2, 3), 0), (0, 0, 0), (1, 2, 3)),
        (Cylinder((0, 0), 5, (1, 2)), (6, 8, 9), (3, 4, 2)),
        (Cylinder((1, 1), 0, (1, 2)), (6, 8, 1.5), (1, 1, 1.5)),
        (Ellipsoid((0, 0), (3, 1)), (0, 4), (0, 1)),
        (Ellipsoid((0, 0, 1), (5, 5, 0)), (6, 8, 7), (3, 4, 1)),
        (Polytope([(0, 0), (2, 0), (0, 2), (0.5, 0.5)]), (2, 2), (1, 1)),
        (Polytope([(1, 0, 0), (0, 1, 0), (0, 0, 1)]), (0, 0, 0), (1 / 3, 1 / 3, 1 / 3)),
        (Polytope([(0, 0, 0), (1, 1, 1), (2, 2, 2)]), (9, 9, 0), (2, 2, 2)),
        (Polytope([(4, 2)]), (0, 0), (4, 2)),
        (Intersection([Ball((-3, 0), 5), Ball((3, 0), 5)]), (0, 9), (0, 4)),
        (Ball((5e6, 4e6), 5), (5e6 + 6, 4e6 + 8), (5e6 + 3, 4e6 + 4)),
        (ConvexSet(lambda q: cp.norm1(q) <= 2, 2), (2, 2), (1, 1)),
    ],
)
def test_projection_finds_the_nearest_point(shape, point, nearest):
    assert shape.project(point) == pytest.approx(nearest, abs=1e-5)
    assert shape.contains(nearest, 1e-5)
    assert not shape.contains(point, 1e-5)


def test_depth_is_the_distance_to_the_nearest_wall():
    points = np.array([(0, 0, 5), (2, 0, 5), (0, 0, 9.5), (4, 0, 5)])
    assert Cylinder((0, 0), 3, (0, 10)).depth(points) == pytest.approx([3, 1, 0.5, -1])


def test_shapes_that_touch_meet_and_those_a_hair_apart_do_not():
    room = Box((0, 0), (1, 1))
    assert room.meets(Box((1, 0), (1, 1)))
    assert not room.meets(Ball((2.0001, 0.5), 1))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Box((0, 2), (1, 1)), "empty.*along y"),
        (lambda: Box((0, 0), (1, 1, 1)), "needs 2 numbers"),
        (lambda: Ball((0, 0), -1), "not negative"),
        (lambda: Ball((0, np.nan), 1), "finite"),
        (lambda: Intersection([Ball((0, 0), 1), Ball((0, 0, 0), 1)]), "mixes"),
        (lambda: ConvexSet(lambda q: [q >= 0], 2).bounds, "unbounded"),
        (lambda: ConvexSet(lambda q: [cp.norm(q) >= 1], 2).bounds, "convex"),
    ],
)
def test_a_malformed_shape_names_its_cause(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()
