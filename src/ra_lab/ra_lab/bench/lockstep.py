"""A whole game in lockstep with each Gazebo that is installed, against the clock on the wall."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from ra_core import Scenario, play
from ra_lab.bench.comparison import Comparison
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator

_GOAL = 5.0
_BRIEF = 0.5  # game seconds


def compare_lockstep(
    scenario: Scenario, gazebos: Sequence[str], quick: bool
) -> Iterator[Comparison]:
    """Time both teams, their filters and the physics, from the first tick to the last."""
    brief = replace(scenario, time_limit=_BRIEF)
    for name in gazebos:
        with closing(open_simulator(name, scenario)) as gazebo:
            play(brief, world=RobotWorld(brief, gazebo))  # Compiles.
            gazebo.reset()
            game = brief if quick else scenario
            world, started = RobotWorld(game, gazebo), time.perf_counter()
            result = play(game, world=world)
            seconds = time.perf_counter() - started
        work = f"{scenario.name} in lockstep, Gazebo {name.title()}"
        yield Comparison(work, "real time", seconds, result.duration, _GOAL)
