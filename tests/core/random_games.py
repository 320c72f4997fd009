"""Seeded games for property tests, with the cases that are hard for a solver made common."""

import numpy as np

from ra_core import Ball, Box, Cylinder, Ellipsoid, Intersection, Polytope, Robot, Scenario, State

HARD_CASES = ["plain", "equal", "barely faster", "on a wall", "a hair from capture", "coincident"]


def random_domain(rng, n):
    box = Box([-5] * n, [5] * n)
    corners = np.array(np.meshgrid(*[[-4.5, 4.5]] * n)).reshape(n, -1).T
    shapes = [
        box,
        Ball([0] * n, 6),
        Ellipsoid([0] * n, rng.uniform(4.5, 7, n)),
        Polytope(corners + rng.uniform(-1, 1, corners.shape)),
        Intersection([box, Ball([0.5] * n, 6)]),
    ]
    if n == 3:
        shapes.append(Cylinder([0, 0], 5.5, [-4, 4]))
    return shapes[rng.integers(len(shapes))]


def random_target(rng, n):
    center, half = rng.uniform(-1.5, 1.5, n), rng.uniform(0.2, 1.5, n)
    flat = half * (np.arange(n) != rng.integers(n))
    shapes = [
        Box(center - half, center + half),
        Box(center - flat, center + flat),
        Box([-5] * (n - 1) + [3], [5] * (n - 1) + [3]),
        Ball(center, half[0]),
        Ball(center, 0),
        Ellipsoid(center, half),
        Ellipsoid(center, flat),
        Polytope(center + rng.normal(size=(7, n))),
        Polytope(center + rng.normal(size=(n, n))),
        Polytope(center + rng.normal(size=(2, n))),
        Intersection([Ball(center, 1.2), Box(center - half, center + 2)]),
    ]
    if n == 3:
        shapes.append(Cylinder(center[:2], half[0], [center[2] - half[2], center[2]]))
    return shapes[rng.integers(len(shapes))]


def points_in(shape, rng, count):
    points = rng.uniform(*shape.bounds, (8 * count + 40, shape.dimension))
    return points[shape.contains(points)][:count]


def direction(rng, n):
    vector = rng.normal(size=n)
    return vector / np.linalg.norm(vector)


def random_game(seed, defenders=3, attackers=1, case="plain", dimension=None):
    rng = np.random.default_rng(seed)
    n = dimension or int(rng.integers(2, 4))
    domain, target = random_domain(rng, n), random_target(rng, n)
    guards, intruders = points_in(domain, rng, defenders), points_in(domain, rng, attackers)
    radii = rng.uniform(0.1, 1.0, defenders)
    speeds = np.where(rng.random(defenders) < 0.5, 1.0, rng.uniform(1, 2, defenders))
    attacker_speeds = np.where(rng.random(attackers) < 0.7, 1.0, rng.uniform(0.6, 1, attackers))
    if case in ("equal", "barely faster"):
        attacker_speeds[:] = 1.0
        speeds = 1 + (case != "equal") * 10 ** rng.uniform(-12, -3, defenders)
    elif case == "on a wall":
        intruders[0] = domain.project(20 * direction(rng, n))
    elif case == "a hair from capture":
        guards[0] = intruders[0] + direction(rng, n) * (radii[0] + 10 ** rng.uniform(-6, -2))
    elif case == "coincident":
        guards[1:3], radii[1:3], speeds[1:3] = guards[0], radii[0], speeds[0]
    return Scenario(
        domain,
        target,
        tuple(Robot(f"d{i}", tuple(p), speeds[i], radii[i]) for i, p in enumerate(guards)),
        tuple(Robot(f"a{j}", tuple(p), attacker_speeds[j]) for j, p in enumerate(intruders)),
    )


def start_of(scenario):
    count = len(scenario.defenders)
    positions = scenario.starts
    everyone = np.ones(len(positions), bool)
    return State(0.0, positions[:count], positions[count:], everyone[count:], everyone[:count])
