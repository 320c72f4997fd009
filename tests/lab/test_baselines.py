from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from ra_core import Ball, Box, InputError, Robot, Scenario, analyze, play
from ra_core.rules.margins import no_margins
from ra_core.rules.referee import Referee
from ra_lab.baselines import AnalyticalBarrier, PursuitDefence, SequentialMatching, TwoDefenderHji
from ra_lab.baselines.at_start import open_stretches
from ra_lab.baselines.matching import local_search
from ra_lab.baselines.voronoi import best_pair_point
from ra_lab.families import random_scenario

SQUARE, CUBE = Box((-5, -5), (5, 5)), Box((-5, -5, -5), (5, 5, 5))
EDGE, FLOOR = Box((-5, 5), (5, 5)), Box((-5, -5, -5), (5, 5, -5))


def game(domain, target, defenders, attackers, radius=0.05):
    ours = tuple(Robot(f"d{k}", place, 1.0, radius) for k, place in enumerate(defenders))
    theirs = tuple(Robot(f"a{k}", place, 1.0) for k, place in enumerate(attackers))
    return Scenario(domain, target, ours, theirs)


def start(scenario):
    count, referee = len(scenario.defenders), Referee(scenario, no_margins(scenario))
    return referee.observe(0.0, scenario.starts[:count], scenario.starts[count:])


def towards(goals, positions):
    offsets = np.subtract(goals, positions, dtype=float)
    return offsets / np.linalg.norm(offsets, axis=1, keepdims=True)


@pytest.mark.parametrize(("height", "winning"), [(3.99, {0: (0, 1)}), (4.01, {})])
def test_the_barrier_between_two_defenders_on_the_edge_is_their_circle(height, winning):
    scenario = game(SQUARE, EDGE, [(-1, 5), (1, 5)], [(0, height)])
    assignment = AnalyticalBarrier(scenario)(start(scenario))
    assert (assignment.winning, assignment.checks) == (winning, 3)


@pytest.mark.parametrize(
    ("defender", "ratio", "stretch"),
    [((0, 3), 2.0, (0.0, 0.3)), ((0, 1), 2.0, None), ((0, 1), 1.0, None), ((0, 3), 1.0, (0, 1))],
)
def test_the_open_stretch_is_the_chord_of_the_apollonius_circle(defender, ratio, stretch):
    # With γ = 2, an attacker at (0, 0) and a defender at (0, 3), the circle is about (0, -1).
    segment = np.array([(0.0, -1.0), (20 / 3, -1.0)]) if stretch else np.array([(0.0, 2), (1, 2)])
    (low,), (high,) = open_stretches(segment, np.zeros(2), np.array([defender]), np.array([ratio]))
    assert (low, high) == pytest.approx(stretch) if stretch else low > high


@pytest.mark.parametrize("speed", [1.0, 1.3])
@pytest.mark.parametrize("seed", range(5))
def test_the_barrier_stops_as_many_as_the_exact_allocator_with_point_capture(seed, speed):
    scenario = random_scenario("edge", 6, 8, seed, capture_radius=1e-5)
    faster = tuple(replace(defender, max_speed=speed) for defender in scenario.defenders)
    scenario = replace(scenario, defenders=faster)
    barrier = AnalyticalBarrier(scenario)(start(scenario))
    assert barrier.guaranteed == analyze(scenario, "exact").guaranteed


@pytest.mark.parametrize("allocator", ["AnalyticalBarrier", "MdeaAtStart"])
def test_an_allocator_at_the_start_never_reassigns_and_keeps_its_promise(allocator):
    frames, scenario = [], random_scenario("edge", 5, 5, seed=0)
    result = play(scenario, allocator=f"ra_lab.baselines:{allocator}", observe=frames.append)
    assert len({frame.decision.assignment.attacker_of.tobytes() for frame in frames}) == 1
    assert len(result.captured) >= result.guaranteed_at_start > 0


def test_sequential_matching_takes_a_single_then_a_pair_then_a_triple():
    # A defender right below an attacker stops it. So do two on opposite sides of it, or three
    # around it, that are nearer than it to the point of the floor below it.
    ring = [(-3 + np.cos(turn), -3 + np.sin(turn), -5) for turn in (0, 2.1, 4.2)]
    defenders = [(4, -4, -4.9), (3, 4, -5), (5, 4, -5), *ring]
    scenario = game(CUBE, FLOOR, defenders, [(4, -4, -4.5), (4, 4, -3.5), (-3, -3, -3.9)])
    assignment = SequentialMatching(scenario, no_margins(scenario))(start(scenario))
    assert assignment.winning == {0: (0,), 1: (1, 2), 2: (3, 4, 5)}


def test_sequential_matching_finds_a_maximum_matching_of_the_singles():
    scenario = random_scenario("point", 5, 7, seed=1, capture_radius=1e-5)
    reach = np.linalg.norm(scenario.starts, axis=1)
    # Against a point target, a single defender wins if it is the nearer to it.
    unmatched, expected = sorted(reach[5:]), 0
    for defender in sorted(reach[:5], reverse=True):
        if unmatched and defender < unmatched[-1]:
            expected, _ = expected + 1, unmatched.pop()
    assignment = SequentialMatching(scenario, no_margins(scenario))(start(scenario))
    assert assignment.guaranteed == expected > 0


def test_local_search_trades_one_coalition_for_two():
    greedy, left, right = (0, (1, 2)), (1, (0, 1)), (2, (2, 3))
    assert local_search([greedy, left, right]) == [left, right]


def test_hji_defenders_head_for_where_their_bisectors_meet():
    # (0, 0, z) is as far from the attacker as from both defenders at 4 - z = sqrt(4 + z²).
    defenders = [(2, 0, 0), (-2, 0, 0), (5, 5, 5)]
    scenario = game(CUBE, Ball((0, 0, 0), 0), defenders, [(0, 0, 4)])
    velocities = TwoDefenderHji(scenario)(start(scenario))
    assert velocities == pytest.approx(towards((0, 0, 1.5), defenders))


@pytest.mark.parametrize("seed", range(10))
def test_the_hji_point_is_as_far_out_as_the_best_pairs_clearance(seed):
    scenario = random_scenario("point", 3, 1, seed, capture_radius=1e-7)
    roomy = replace(scenario, domain=Box((-99,) * 3, (99,) * 3))
    pairs = [replace(roomy, defenders=pair) for pair in combinations(scenario.defenders, 2)]
    point = best_pair_point(scenario.starts[:3], scenario.starts[3])
    expected = max(analyze(pair).clearances[0] for pair in pairs)
    assert np.linalg.norm(point) == pytest.approx(expected, abs=1e-4)


def test_pursuit_defence_guards_with_one_and_shrinks_the_cell_with_the_rest():
    # The attacker's cell is x >= 3 and y <= 1; the third defender is hidden behind the second.
    defenders = [(2, 0), (4, 2), (4, 4)]
    scenario = game(SQUARE, Ball((0, 0), 1), defenders, [(4, 0)])
    velocities = PursuitDefence(scenario)(start(scenario))
    assert velocities == pytest.approx(towards([(3, 0), (4, 1), (4, 0)], defenders))


def test_a_pursuer_heads_for_the_middle_of_its_edge_not_for_the_attacker():
    defenders = [(1, 0), (3, 2)]  # The edge y = 1 runs from the guard's x = 2 to the wall.
    scenario = game(SQUARE, Ball((0, 0), 1), defenders, [(3, 0)])
    velocities = PursuitDefence(scenario)(start(scenario))
    assert velocities == pytest.approx(towards([(2, 0), (3.5, 1)], defenders))


@pytest.mark.parametrize(
    ("family", "defence"), [("disc", "PursuitDefence"), ("point", "TwoDefenderHji")]
)
def test_a_reconstruction_wins_most_of_our_games_and_none_that_we_lose(family, defence):
    wins = []
    for defenders, seed in product((2, 3), range(6)):
        scenario = random_scenario(family, defenders, 1, seed)
        results = play(scenario), play(scenario, defence=f"ra_lab.baselines:{defence}")
        wins.append([len(result.captured) for result in results])
    ours, theirs = np.transpose(wins)
    assert (theirs <= ours).all()
    assert theirs.sum() > ours.sum() / 2


@pytest.mark.parametrize(
    ("baseline", "family", "attackers", "cause"),
    [
        (AnalyticalBarrier, "disc", 1, "segment"),
        (AnalyticalBarrier, "face", 1, "2D"),
        (TwoDefenderHji, "point", 2, "one attacker"),
        (TwoDefenderHji, "face", 1, "ball or a point"),
        (PursuitDefence, "point", 1, "2D"),
    ],
)
def test_a_baseline_refuses_a_game_that_it_was_not_made_for(baseline, family, attackers, cause):
    with pytest.raises(InputError, match=cause):
        baseline(random_scenario(family, 2, attackers, seed=0))
