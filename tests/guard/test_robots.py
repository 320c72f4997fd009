"""Fences of robots with dynamics, and of what piles up against them."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from ra_core import Ball, Box, Controller, Robot, Scenario, place, play
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario.models import IRIS, TURTLEBOT3_BURGER
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator


def besieged(model, scale, speed, count, height=()):
    """Attackers in a spiral round a target, and defenders a little way off their posts."""
    turns = np.arange(count) * 2.4
    places = scale * (2 + np.arange(count) / count)[:, None] * np.c_[np.cos(turns), np.sin(turns)]
    level = (np.mean(height),) if height else ()
    theirs = [
        Robot(f"a{k}", (*p, *level), speed, model=model) for k, p in enumerate(places.tolist())
    ]
    domain = Box((-3.5 * scale,) * 2 + height[:1], (3.5 * scale,) * 2 + height[1:])
    target = Box((-0.6 * scale,) * 2 + height[:1], (0.6 * scale,) * 2 + height[1:])
    pattern = Robot("d", (0, 0, *level), 0.8 * speed, 0.6 * scale, model)
    manned = place(
        Scenario(domain, target, (pattern,), tuple(theirs), time_limit=6 * scale / speed)
    ).manned
    off = [
        replace(d, position=(*np.multiply(d.position[:2], 1.3), *level)) for d in manned.defenders
    ]
    return replace(manned, defenders=tuple(off))


BURGERS = TURTLEBOT3_BURGER, 1.0, 0.22, 12
IRISES = IRIS, 3.0, 1.0, 10, (1.0, 2.6)


def played(scenario, attack, simulator="embedded"):
    with closing(open_simulator(simulator, scenario)) as robots:
        return play(scenario, attack, "guard", world=RobotWorld(scenario, robots, delay=1))


@pytest.mark.parametrize(("robots", "attack"), [(BURGERS, "straight"), (IRISES, "gap")])
def test_a_pile_of_captured_robots_does_not_open_the_fence(robots, attack):
    scenario = besieged(*robots)
    result = played(scenario, attack)
    assert result.guaranteed_at_start == len(scenario.attackers) > len(scenario.defenders)
    assert (result.reached, result.withdrawn, result.contacts) == ([], (), ())
    assert result.captured


def test_a_fence_holds_in_gazebo(each_gazebo):
    scenario = replace(besieged(TURTLEBOT3_BURGER, 1.0, 0.22, 6), time_limit=10)
    result = played(scenario, "straight", each_gazebo)
    assert (result.guaranteed_at_start, result.reached, result.contacts) == (6, [], ())
    assert result.captured


def test_no_fence_is_promised_with_a_robot_parked_on_its_post():
    def promised(parked_at):
        ours = (Robot("d", (-1.2, 0), 0.2, 0.6, TURTLEBOT3_BURGER),)
        places = parked_at, (4, 1), (4, -1)
        theirs = tuple(
            Robot(f"a{k}", p, 0.22, model=TURTLEBOT3_BURGER) for k, p in enumerate(places)
        )
        scenario = Scenario(Box((-5, -5), (5, 5)), Ball((0, 0), 0.5), ours, theirs)
        controller = Controller(scenario, "guard", robot_margins(scenario))
        return controller.step(0, *np.split(scenario.starts, [1])).assignment.guaranteed

    assert (promised((0, 0)), promised((0.45, 0))) == (0, 2)
