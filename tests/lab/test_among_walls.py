"""Random starts, sweeps, baselines and the learning environment in an arena with walls."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ra_core import Ball, Box, InputError, Map, Robot, Scenario, play
from ra_core.scenario.file import scenario_text
from ra_lab import baselines
from ra_lab.environment import parallel_env
from ra_lab.families import random_scenario
from ra_lab.sweep.games import Game, scenario_id, score

PLAN = """
....#...
....#.##
....#.#.
......##
"""
CELLS = np.array([[cell == "." for cell in row] for row in PLAN.split()])[::-1]
ROOMS = Scenario(
    Map.of(CELLS, 1.0),
    Ball((1, 3), 0.3),
    (Robot("d1", (3.5, 3.5), 1.0, 0.3),),
    (Robot("a1", (7.5, 3.5), 1.0),),
)
TWO_WAYS = Scenario.from_dict(
    {
        "domain": Box((-3, -3), (3, 3)),
        "obstacles": [Box((-3, 0.5), (-0.02, 3)), Box((0.02, 0.5), (3, 3))],
        "target": {"union": [Ball((-1, 0), 0), Ball((1, 0), 0)]},
        "defenders": [
            {"name": "d", "position": (0, -1.85), "max_speed": 1, "capture_radius": 0.05}
        ],
        "attackers": [{"name": "a", "position": (0, 1.5), "max_speed": 1}],
        "time_limit": 0.05,
    }
)


def test_random_starts_fill_the_free_cells_but_for_a_closed_pocket():
    visited = np.zeros_like(CELLS)
    column, row = random_scenario(ROOMS, 400, 5, seed=0).starts.astype(int).T
    visited[row, column] = True
    assert np.argwhere(visited != CELLS).tolist() == [[1, 7]]


def test_random_starts_may_be_above_an_obstacle_but_not_in_it():
    block = Box((-5, -5, -5), (4, 5, 0))
    arena = replace(random_scenario("point", 1, 1, seed=0), obstacles=(block,))
    starts = random_scenario(arena, 100, 100, seed=1).starts
    assert not block.contains(starts).any() and (starts[:, 0] < 4).any()


def test_workers_play_a_map_as_one_process_does(ra):
    Path("rooms.yaml").write_text(scenario_text(replace(ROOMS, time_limit=1.0)))
    for jobs in (1, 2):
        assert ra(f"sweep rooms.yaml --seeds 3 --jobs {jobs} --out {jobs}.csv").returncode == 0
    assert Path("1.csv").read_text() == Path("2.csv").read_text()
    assert len(list(csv.DictReader(Path("1.csv").read_text().splitlines()))) == 3


def test_a_sweep_notices_that_the_walls_have_changed():
    others = (
        replace(ROOMS, domain=Map.of(CELLS, 1.1)),
        replace(ROOMS, obstacles=(Ball((2, 2), 0.1),)),
    )
    assert len({scenario_id(each) for each in (ROOMS, *others)}) == 3


def test_a_sweeps_ceiling_comes_from_the_race():
    row = score(Game("two ways", 1, 1, None, 0), TWO_WAYS)
    assert (row.guaranteed_at_start, row.ceiling) == (0, 1)


@pytest.mark.parametrize("name", ["MdeaAtStart", "SequentialMatching"])
def test_the_baselines_on_our_judge_go_round_walls(name):
    result = play(ROOMS, allocator=f"ra_lab.baselines:{name}")
    assert (result.guaranteed_at_start, result.reached) == (1, [])


@pytest.mark.parametrize("name", ["AnalyticalBarrier", "PursuitDefence", "TwoDefenderHji"])
def test_the_baselines_in_closed_form_refuse_walls(name):
    with pytest.raises(InputError, match="no walls"):
        getattr(baselines, name)(ROOMS)


def test_a_learner_is_stopped_by_a_wall_and_not_captured_through_it():
    far_reaching = replace(ROOMS.defenders[0], capture_radius=2.0)
    scenario = replace(ROOMS, defenders=(far_reaching,), time_limit=4.0)
    env = parallel_env(scenario, defence=lambda state: 0 * state.defenders, ticks=1000)
    env.reset()
    seen, _, _, truncated, _ = env.step({"a1": [-1, 0]})
    assert truncated["a1"] and 4 * seen["a1"][:2] + (4, 2) == pytest.approx([5, 3.5], abs=1e-4)
