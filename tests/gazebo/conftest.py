"""Small scenarios with robots, and a Gazebo to put them in."""

from contextlib import ExitStack, closing

import pytest

from ra_core.geometry.shapes import Ball, Box
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import IRIS, TURTLEBOT3_BURGER
from ra_sim.simulator import open_simulator


@pytest.fixture
def arena():
    """`arena(d=(0, 0), a=(1, 0))` puts Burgers in a 4 m square, or Irises in 3D in a raised box.

    The first is the defender, and all face along x.
    """

    def build(domain=None, target=None, obstacles=(), model=None, **starts):
        flat = len(next(iter(starts.values()))) == 2
        model = model or (TURTLEBOT3_BURGER if flat else IRIS)
        robots = tuple(Robot(name, start, 0.2, 1.5, model) for name, start in starts.items())
        domain = domain or (Box((-2, -2), (2, 2)) if flat else Box((-4, -4, 1), (4, 4, 5)))
        target = target or Ball(robots[0].position, 0.1)
        return Scenario(domain, target, robots[:1], robots[1:], obstacles=obstacles)

    return build


@pytest.fixture
def start(each_gazebo):
    """Starts each Gazebo in turn on a scenario, and closes it after the test."""
    with ExitStack() as simulators:
        yield lambda scenario, **options: simulators.enter_context(
            closing(open_simulator(each_gazebo, scenario, **options))
        )
