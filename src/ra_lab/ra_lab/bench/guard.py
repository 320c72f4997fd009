"""The `guard` allocator and `ra place` against the time that each is allowed."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ra_core.defence.allocation import make_allocator
from ra_core.game import play
from ra_core.geometry.maps import Map
from ra_core.geometry.shapes import Box
from ra_core.placement import place
from ra_core.rules.world import ideal_margins
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.state import Frame
from ra_lab.bench.comparison import Comparison, require_agreement
from ra_lab.families import random_scenario

_CELL = 0.05


def compare_guard(quick: bool) -> Iterator[Comparison]:
    """Nothing else does this work, so each is set against a limit."""
    sizes = (4, 5) if quick else (40, 50)
    scenario = replace(random_scenario("disc", *sizes, 0), time_limit=2.0)
    frames: list[Frame] = []
    play(scenario, allocator="guard", observe=frames.append)
    allocate = make_allocator("guard", scenario, ideal_margins(scenario), time_budget=0.05)
    began = time.perf_counter()
    made = [allocate(frame.state) for frame in frames[::5]]
    seconds = (time.perf_counter() - began) / len(made)
    yield Comparison("guard, {} v {}".format(*sizes), "a tenth of a second", seconds, 0.1, goal=1)

    hall = _hall(10 if quick else 30)
    work, began = "ra place, a map of a hall", time.perf_counter()
    found = place(hall)
    seconds = time.perf_counter() - began
    require_agreement(0 < found.lower_bound <= len(found.posts), work)
    yield Comparison(work, "ten seconds", seconds, 10.0, goal=1)


def _hall(length: int) -> Scenario:
    """15 m wide, with ragged shelves and specks. At 30 m it is as intricate as Nav2's depot."""
    random, free = np.random.default_rng(0), np.ones((300, 20 * length), bool)
    for row in (40, 95, 200):
        for column in range(70, 20 * length - 30, 60):
            free[row - 1 : row + 29, column - 1 : column + 29] = random.random((30, 30)) < 0.5
            free[row : row + 28, column : column + 28] = False
    free[random.integers(300, size=5 * length), random.integers(40, 20 * length, 5 * length)] = (
        False
    )
    target = Box((length - 6, 6.5), (length - 2, 8.5))
    teams = (Robot("d", (1, 1), 1, 0.6),), (Robot("a", (1, 7), 1),)
    return Scenario(Map.of(free, _CELL, (0, 0, 0)), target, *teams)
