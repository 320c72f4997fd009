"""The promise among robots that have come to rest, and the ways round them."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from ra_bringup.bundled import scenario_path
from ra_bringup.cli.words import describe_analysis
from ra_core import Ball, Box, Robot, Scenario, analyze, load_scenario, play
from ra_core.attacks import ATTACKS
from ra_core.defence.allocation import Judge, make_allocator
from ra_core.defence.coordination import Coordinator
from ra_core.defence.on_robots import analyze_on_robots
from ra_core.rules.bypass import Bypass
from ra_core.rules.margins import POINTS
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario.models import TURTLEBOT3_BURGER as BURGER
from ra_core.scenario.state import NOBODY, opening_state
from ra_lab.promise import study
from ra_lab.robot_game import RobotWorld
from ra_lab.starts import edge_game, uniform_game
from ra_sim.embedded import EmbeddedSimulator

# Starts from which an attacker that had arrived cost a defender its promise: x, y, (z,) heading.
BLOCKED = {
    "closet": (
        [(1.162, -1.033, 1.57), (1.447, -1.072, -2.71)],
        [
            (0.1452, 0.7936, 2.18),
            (0.3448, 0.8148, 2.65),
            (-0.8487, -1.1281, 1.54),
            (-1.5854, -1.0144, 1.19),
        ],
    ),
    "cage": (
        [(-2.734, 1.919, 1.757, -1.13), (-1.239, -5.173, 2.189, 2.41), (4.454, 4.99, 3.215, -2.33)],
        [
            (1.3227, 1.507, 2.876, -2.29),
            (0.2622, 4.8249, 2.0519, -1.2),
            (-2.8465, -4.6778, 2.9965, 1.93),
        ],
    ),
}


def bundled(name):
    return load_scenario(scenario_path(name))


def blocked(name):
    arena = bundled(name)
    defenders, attackers = (
        tuple(
            replace(r, position=pose[:-1], heading=pose[-1])
            for r, pose in zip(team, poses, strict=False)
        )
        for team, poses in zip((arena.defenders, arena.attackers), BLOCKED[name], strict=True)
    )
    return replace(arena, defenders=defenders, attackers=attackers, time_limit=15.0)


def play_robots(scenario, attack="optimal", **options):
    return play(
        scenario, attack, world=RobotWorld(scenario, EmbeddedSimulator(scenario), **options)
    )


def promised(scenario, allocator="mdea"):
    allocate = make_allocator(allocator, scenario, robot_margins(scenario))
    return allocate(opening_state(scenario)).guaranteed


def burgers(prefix, places):
    return tuple(Robot(f"{prefix}{k}", place, 0.2, 0.6, BURGER) for k, place in enumerate(places))


def test_a_promise_that_ignores_parked_robots_is_broken():
    game = blocked("cage")
    result = play_robots(game, margins=replace(robot_margins(game), bulk=POINTS))
    assert result.guaranteed_at_start == 2 and not result.promise_kept


@pytest.mark.parametrize("attack", ATTACKS)
@pytest.mark.parametrize("name", BLOCKED)
def test_the_promise_from_the_same_starts_is_kept(name, attack):
    result = play_robots(blocked(name), attack)
    assert result.promise_kept and not result.contacts


def test_the_analysis_names_parked_robots_as_the_cause():
    scenario = blocked("cage")
    told = describe_analysis(analyze(scenario), analyze_on_robots(scenario))
    assert "not promised on these robots: others can come to rest in the way" in told


def test_a_way_round_one_robot_is_two_tangents_and_an_arc():
    game = Scenario(Box((-3, -3), (3, 3)), Ball((2, 0), 0), burgers("d", [(-1, 0)]), ())
    radius, way = 2 * BURGER.keep_out, np.array([(-1.0, 0.0), (1.0, 0.0)])
    found = Bypass(game, robot_margins(game)).detours(way, way[1:], 0.0, np.zeros((1, 2)), 0.0)
    least = 2 * math.sqrt(1 - radius**2) + 2 * radius * math.asin(radius)
    assert least <= found.lengths[0] < 1.015 * least


def two_rooms(door, others, *more_walls):
    walls = Box((-3, 0), (-door / 2, 0.1)), Box((door / 2, 0), (1.8, 0.1)), *more_walls
    return Scenario(
        Box((-3, -9), (3, 2)),
        Box((-0.2, 1.2), (0.2, 1.6)),
        burgers("d", [(0, -1.5)]),
        burgers("a", [(-2.5, -8.5), *others]),
        obstacles=walls,
    )


def test_a_door_that_another_attacker_can_seal_earns_no_promise():
    closed = Box((1.8, 0), (3, 0.1))
    assert promised(two_rooms(0.7, [], closed)) == 1
    assert promised(two_rooms(2.5, [(0, 0.5)], closed)) == 1
    assert promised(two_rooms(0.7, [(0, 0.5)], closed)) == 0


def test_three_that_can_ring_the_target_among_walls_void_the_promise():
    theirs = [(-1.998, 1.367), (-0.732, 2.425), (-0.14, 1.431), (0.185, 1.432)]
    game = replace(bundled("office"), defenders=burgers("d", [(0.683, 1.93)]))
    assert promised(replace(game, attackers=burgers("a", theirs[:1]))) == 1
    assert promised(replace(game, attackers=burgers("a", theirs))) == 0


def test_a_defender_takes_another_door_when_a_robot_is_parked_in_one():
    game = two_rooms(0.7, [(0, 0.05)])
    state = replace(opening_state(game), active=np.array([True, False]))
    bypass = Bypass(game, robot_margins(game))
    velocity = bypass.velocity(state, 0, np.array([0, 1.4]), 0.0, state.attackers[1:])
    towards_the_other = np.subtract((1.8 + BURGER.keep_out, -BURGER.keep_out), (0, -1.5))
    assert velocity / 0.2 == pytest.approx(
        towards_the_other / np.hypot(*towards_the_other), abs=0.05
    )


def test_a_blocker_parks_on_its_team_mates_pursuers_way():
    ours, theirs, frames = burgers("d", [(-2.5, 0)]), burgers("a", [(0, 3.2), (-0.8, -0.7)]), []
    game = Scenario(Box((-4, -4), (4, 4)), Ball((0, 0), 0.1), ours, theirs)
    game = replace(game, target=Box((-0.1, -0.1), (0.1, 0.1)), time_limit=8.0)
    play(game, "block", world=RobotWorld(game, EmbeddedSimulator(game)), observe=frames.append)
    x, y = frames[-1].state.attackers[1]
    assert -2.5 < x < 0 and abs(y) < 2 * BURGER.keep_out


@pytest.mark.parametrize("name", ["closet", "indoor"])
def test_exact_equals_brute_force_net_of_the_crowd(name):
    teams = [team for size in (1, 2) for team in combinations(range(3), size)]
    for seed in range(15):
        game = uniform_game(bundled(name), 3, 4, seed)
        judge, state = Judge(game, robot_margins(game)), opening_state(game)
        options = [
            [(), *(team for team in teams if judge.check(state, [(j, team)])[0][0])]
            for j in range(4)
        ]
        apart = (c for c in product(*options) if len(set(used := sum(c, ()))) == len(used))
        assert promised(game, "exact") == max(sum(map(bool, choice)) for choice in apart), seed


def test_a_start_at_the_edge_loses_its_promise_to_the_slightest_push():
    arena = bundled("closet")
    at_the_edge = 0
    for seed in range(10):
        game = edge_game(replace(arena, attackers=arena.attackers[:1]), seed)
        start = np.array(game.attackers[0].position)
        pushes = [tuple(start + 0.01 * np.array(way)) for way in product((-1, 0, 1), repeat=2)]
        pushed = [
            replace(game, attackers=(replace(game.attackers[0], position=p),)) for p in pushes
        ]
        assert promised(game) == 1
        at_the_edge += min(map(promised, pushed)) == 0
    assert at_the_edge >= 5  # The others end beside a defender that is sure of them anyway.


def test_a_sample_of_the_study_at_the_edge_breaks_no_promise():
    arguments = ["promise", "--edge", "--noise", "--games", "12", "--seed", "84000", "--json"]
    study = json.loads(subprocess.check_output([sys.executable, "-m", "ra_bringup", *arguments]))
    assert len({(trial["arena"], trial["attack"]) for trial in study["trials"]}) == 12
    assert all(trial["with_margins"]["promised"] for trial in study["trials"])
    assert [study["total"][key] for key in ("broken", "collided", "false_alarms")] == [0, 0, 0]


@pytest.mark.parametrize(
    ("arenas", "seed"),
    [(("closet", "cage"), 3660), (("closet", "cage"), 3699), (("office", "buildings"), 7878)],
    ids=["behind a row of two", "torn between two ways round", "behind a team-mate that stops"],
)
def test_noisy_games_that_once_went_wrong(arenas, seed):
    seeds = range(seed, seed + 1)
    [trial] = study(list(map(bundled, arenas)), seeds, delay=0, edge=True, noise=True)
    played = trial.with_margins
    assert played.promised and not (played.broken or played.withdrawn or played.collided)


def test_a_large_team_soon_steers_round_parked_robots_as_each_member_would_alone():
    lanes = range(20)

    def row(prefix, x, y, radius=0.0):
        return tuple(Robot(f"{prefix}{i}", (4 * i + x, y), 0.2, radius, BURGER) for i in lanes)

    attackers = (*row("a", 0.4, 1.6), *row("parked", 0.45, 2.5))
    game = Scenario(Box((-2, 0), (80, 4)), Box((-1, 3), (79, 4)), row("d", 0, 2.4, 0.6), attackers)
    state = replace(opening_state(game), active=np.arange(40) < 20)
    margins, everyone = robot_margins(game), np.array(lanes)
    alone = [
        Coordinator(game, margins).steer(state, np.where(everyone == i, i, NOBODY)).velocities[i]
        for i in lanes
    ]
    team = Coordinator(game, margins)
    ticks = [team.steer(replace(state, time=0.02 * k), everyone).velocities for k in range(12)]
    assert not np.allclose(ticks[0], alone, atol=1e-3)  # Some have yet to take their turn.
    for velocities in ticks[2:]:
        np.testing.assert_allclose(velocities, alone, atol=1e-3)
