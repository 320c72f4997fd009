"""Small games, and a loop that drives their robots through the filters to fixed goals."""

import numpy as np
import pytest

from ra_core.geometry.shapes import Ball, Box
from ra_core.numerics.arrays import limit_speed
from ra_core.rules.margins import no_margins
from ra_core.scenario import Robot, Scenario
from ra_lab.robot_game import RobotWorld
from ra_sim.embedded import EmbeddedSimulator

SPEEDS = {"point": 0.5, "turtlebot3_burger": 0.22, "iris": 0.8}


@pytest.fixture
def arena():
    """Build a scenario of (model, position[, heading]) entries, in a roomy box by default."""

    def team(prefix, entries):
        return tuple(
            Robot(
                f"{prefix}{k}",
                tuple(position),
                SPEEDS.get(model.name, model.max_speed),
                0.0,
                model,
                *heading,
            )
            for k, (model, position, *heading) in enumerate(entries)
        )

    def build(defenders, attackers=(), domain=None):
        origin = np.zeros(len(defenders[0][1]))
        domain = domain or Box(origin - 50, origin + 50)
        return Scenario(domain, Ball(origin, 0), team("d", defenders), team("a", attackers))

    return build


@pytest.fixture
def drive():
    """Send robots to their goals, or park those whose goal is None; return tracks (T, R, n)."""

    def run(scenario, goals, seconds, delay=0):
        simulator = EmbeddedSimulator(scenario)
        world = RobotWorld(scenario, simulator, margins=no_margins(scenario), delay=delay)
        moving = np.array([goal is not None for goal in goals])
        goals = np.array(
            [s if g is None else g for g, s in zip(goals, scenario.starts, strict=True)]
        )
        top_speeds = np.array([robot.max_speed for robot in scenario.robots])
        tracks = [world.positions]
        while world.time < seconds:
            world.step(limit_speed(2 * (goals - world.positions), top_speeds), moving)
            tracks.append(world.positions)
        return np.array(tracks)

    return run
