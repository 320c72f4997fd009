"""The pruned and split program against CVXPY on all pairs."""

import cvxpy as cp
import numpy as np
import pytest

from ra_cbf_safety.barriers import FIXED, find_barriers
from ra_cbf_safety.bodies import bodies_of
from ra_cbf_safety.program import nearest_safe
from ra_cbf_safety.scene import Scene
from ra_core.geometry.shapes import Ball
from ra_core.numerics.arrays import limit_speed
from ra_core.scenario.models import IRIS, TURTLEBOT3_BURGER


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", [TURTLEBOT3_BURGER, IRIS])
def test_pruning_and_splitting_do_not_change_the_answer(arena, model, seed):
    rng, dimension = np.random.default_rng(seed), model.dimension
    cells = np.argwhere(np.ones((6,) * dimension))[rng.choice(36, 16, replace=False)] - 2.5
    starts = (cells + rng.uniform(-0.05, 0.05, cells.shape)) * 2.5 * model.keep_out
    domain = Ball(np.zeros(dimension), np.linalg.norm(starts, axis=1).max() + 1.1 * model.keep_out)
    robots = [(model, start) for start in starts]
    bodies = bodies_of(arena(robots[:12], robots[12:], domain))
    speeds, ours = bodies["max_speed"].copy(), np.arange(16) < 12
    velocities, targets = (limit_speed(each, speeds) for each in rng.normal(size=(2, *cells.shape)))
    scene = Scene(starts, np.zeros(16), velocities, targets, ours, np.zeros(16, bool), domain.rows)

    answer, blocked = nearest_safe(find_barriers(bodies, scene, False), targets, speeds)

    every = find_barriers(bodies, scene, True)
    assert len(every.robots) == 12 * 11 / 2 + 12 * 4 + 12 * 2  # the round wall counts twice
    u = cp.Variable(targets.shape)
    relative = u[every.robots] - cp.multiply((every.mates != FIXED)[:, None], u[every.mates])
    closing = cp.sum(cp.multiply(every.normals[:, :dimension], relative), axis=1)
    limits = [closing <= every.bounds, cp.abs(u) <= speeds[0]]
    cp.Problem(cp.Minimize(cp.sum_squares(u - targets)), limits).solve(cp.CLARABEL)
    assert not blocked.any()
    assert np.abs(answer - targets).max() > 0.01
    assert answer == pytest.approx(u.value, abs=1e-4)
