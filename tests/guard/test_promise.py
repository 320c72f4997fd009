"""What `guard` promises holds, whatever the attackers do."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from ra_core import Ball, Box, Controller, ConvexSet, Robot, Scenario, analyze, play
from ra_core.scenario.reasons import why_stopped
from ra_lab.baselines import Keeper, Ring
from ra_lab.families import random_scenario
from ra_lab.guard_games import EDGES, at_home, at_the_edge


def edge(name, seed):
    return at_the_edge(name, *EDGES[name][1:], seed)


def gets_in(scenario, posts, attacker, cell=0.03, hop=4):
    """Whether any way on a grid gets past defenders that run straight to their posts."""
    axis = np.arange(-3, 3, cell)
    grid = np.stack(np.meshgrid(axis, axis, indexing="ij"), axis=-1)
    ours, goals = scenario.starts[list(posts)], np.array(list(posts.values()))
    runs, robot = np.linalg.norm(goals - ours, axis=1), scenario.attackers[attacker]
    reached = np.linalg.norm(grid - robot.position, axis=-1) < cell
    inside, steps = scenario.target.contains(grid), np.arange(-hop, hop + 1)
    reach, seconds = np.hypot(steps[:, None], steps) <= hop, hop * cell / robot.max_speed
    for time in np.arange(seconds, runs.max() + 1, seconds):
        places = ours + (goals - ours) * np.minimum(time / runs, 1)[:, None]
        caught = (
            np.linalg.norm(grid[:, :, None] - places, axis=-1) < scenario.capture_radii[0]
        ).any(2)
        reached = binary_dilation(reached, reach) & ~caught
        if (reached & inside).any():
            return True
    return False


@pytest.mark.parametrize("name", EDGES)
def test_no_promise_breaks_at_its_edge(name):
    scenario = edge(name, 0)
    for attack in "gap", "optimal", "rush":
        result = play(scenario, attack, "guard")
        assert result.guaranteed_at_start > 0
        assert result.promise_kept
        assert not result.withdrawn


@pytest.mark.parametrize("seed", range(2))
def test_no_way_on_a_grid_gets_past_a_fence_that_is_promised(seed):
    scenario = edge("fast", seed)
    fence = analyze(scenario, "guard").assignment.fence
    assert not any(gets_in(scenario, fence.posts, each) for each in fence.locked_out)
    hurried = tuple(replace(each, max_speed=2 * each.max_speed) for each in scenario.attackers)
    sooner = replace(scenario, attackers=hurried)
    assert any(gets_in(sooner, fence.posts, each) for each in fence.locked_out)


def test_a_fence_is_promised_from_where_it_holds_and_not_from_much_nearer():
    """One post covers the target, so the closed form is a race to its far side."""
    keeper = Robot("d", (-2, 0), 1, 0.5)
    room = Scenario(Box((-9, -9), (9, 9)), Ball((0, 0), 0.2), (keeper,), ())

    def promised(distance):
        attackers = tuple(Robot(f"a{k}", (distance, k / 1e3), 3) for k in range(3))
        return analyze(replace(room, attackers=attackers), "guard").guaranteed

    just_in_time = 0.2 + 3 * (2 + 0.2 - 0.5)
    assert (promised(just_in_time - 0.01), promised(just_in_time + 0.1)) == (0, 3)


def test_a_gate_holds_a_faster_attacker_up_to_the_width_of_the_closed_form():
    def game(width):
        walls = Box((0, -3), (0.1, -width / 2)), Box((0, width / 2), (0.1, 3))
        teams = (Robot("d", (0.05, 0), 1, 0.3),), (Robot("a", (-2, 1), 2),)
        return Scenario(Box((-3, -3), (3, 3)), Box((1, -2), (2, 2)), *teams, obstacles=walls)

    widest = 2 * 0.3 / (1 - 1 / 2)
    held = analyze(game(0.85 * widest), "guard")
    assert "gate" in why_stopped(held.scenario, held.assignment, 0)
    assert analyze(game(1.02 * widest), "guard").guaranteed == 0

    brief = replace(game(0.85 * widest), time_limit=4)
    assert not play(brief, "gap", "guard").reached
    assert play(brief, "gap", defence=lambda _: np.zeros((1, 2))).reached


@pytest.mark.parametrize("seed", range(3))
def test_promised_plus_captured_never_falls_and_starts_no_lower_than_exact(seed):
    scenario, sums = random_scenario("disc", 12, 30, seed), []

    def watch(frame):
        assignment, active = frame.decision.assignment, frame.state.active
        promised = active[[*assignment.winning, *assignment.shut_out]].sum()
        sums.append(promised + sum(each.captured for each in frame.outcomes))

    result = play(scenario, ["optimal", "rush", "gap"][seed], "guard", observe=watch)
    assert all(later >= earlier for earlier, later in pairwise(sums))
    assert not result.withdrawn
    assert analyze(scenario, "guard").guaranteed >= analyze(scenario, "exact").guaranteed


def test_a_team_at_home_promises_more_than_its_size_and_than_a_ring():
    scenario = at_home(12, 40, 0)
    ring, guard = play(scenario, defence=Ring), play(scenario, allocator="guard")
    assert ring.promise_kept
    assert 40 - len(guard.reached) >= guard.guaranteed_at_start >= ring.guaranteed_at_start > 12


def test_outnumbered_it_stops_more_than_exact_and_the_keeper():
    games = [random_scenario("disc", 12, 40, seed) for seed in range(2)]
    choices = {"allocator": "guard"}, {"allocator": "exact"}, {"defence": Keeper}
    ours, *theirs = (sum(len(play(game, **each).reached) for game in games) for each in choices)
    assert ours < min(theirs)


def test_attackers_that_only_wait_are_reported_and_the_game_ends():
    scenario = at_home(12, 20, 1)
    result = play(scenario, lambda state: 0 * state.attackers, "guard")
    assert result.locked_out == result.active != []
    assert result.duration < scenario.max_duration / 5
    assert result.to_dict()["locked_out"] == result.locked_out


def test_a_post_that_drops_out_withdraws_the_promise_with_its_cause():
    team = (Robot("d", (0, 0), 1, 0.5),)
    attackers = Robot("a", (2, 0), 2), Robot("b", (0, 2), 2)
    scenario = Scenario(Box((-3, -3), (3, 3)), Ball((0, 0), 0.3), team, attackers)
    controller, places = Controller(scenario, "guard"), np.split(scenario.starts, [1])
    assert controller.step(0, *places).assignment.fence.closed
    assignment = controller.step(0.1, *places, available=[False]).assignment
    assert assignment.guaranteed == 0
    assert [each.cause for each in assignment.withdrawn] == ["d dropped out"] * 2


@pytest.mark.parametrize(
    "changes",
    [
        {"defenders": ()},
        {"attackers": ()},
        {"target": ConvexSet(lambda q: [q <= 1, q >= -1], 2)},
        {"target": Box((-5, -5), (5, 5))},
        {"defenders": (Robot("d", (0, 0), 1, 0.0),)},
    ],
)
def test_where_it_has_nothing_to_add_it_is_exact(changes):
    scenario = replace(random_scenario("disc", 2, 3, 0), **changes)
    assert analyze(scenario, "guard").guaranteed == analyze(scenario, "exact").guaranteed
