"""The compiled solver, against CVXPY and against closed forms."""

import logging
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from ra_core import Ball, Box, ConvexSet, Robot, Scenario, analyze, play
from ra_core.convex.solution import BY_CUTS, BY_CVXPY, CAUGHT, FROM_WARM_START, UNSOLVED
from ra_core.solver import Programs, programs
from ra_core.solver.reference import ReferenceSolver
from ra_core.solver.srs import lateness, reach

from .random_games import HARD_CASES, direction, random_game, start_of

SQUARE = Box((-5, -5), (5, 5))


def against_team(scenario, state=None, warm=None, **options):
    faced, team = np.arange(len(scenario.attackers)), np.arange(len(scenario.defenders))
    return Programs(scenario, **options).solve(state or start_of(scenario), faced, team[None], warm)


def duel(defender, attacker, target, speed=1.0, radius=0.5):
    guard, intruder = Robot("d", defender, speed, radius), Robot("a", attacker, 1.0)
    return Scenario(SQUARE, target, (guard,), (intruder,))


@pytest.mark.parametrize("case", HARD_CASES)
def test_clearance_and_waypoint_match_cvxpy(case):
    compared = 0
    for seed in range(60):
        scenario = random_game(seed, defenders=1 + seed % 6, case=case)
        state, (ours,) = start_of(scenario), against_team(scenario)
        if ours["status"] == CAUGHT:
            continue
        ratios = scenario.defender_speeds / scenario.attacker_speeds[0]
        theirs = ReferenceSolver(scenario.domain, scenario.target).solve(
            state.attackers[0], state.defenders, ratios, scenario.capture_radii
        )
        assert ours["status"] != BY_CVXPY, seed
        assert ours["clearance"] == pytest.approx(theirs.clearance, abs=1e-5), seed
        assert ours["waypoint"][: scenario.dimension] == pytest.approx(theirs.waypoint, abs=5e-3)
        compared += 1
    assert compared >= 50


@pytest.mark.parametrize("case", HARD_CASES)
def test_every_answer_is_reachable_and_as_far_from_the_target_as_it_says(case):
    for seed in range(100, 250):
        scenario = random_game(seed, defenders=1 + seed % 9, attackers=12, case=case)
        solutions = against_team(scenario)
        free = np.flatnonzero(solutions["status"] != CAUGHT)
        waypoints = solutions["waypoint"][free, : scenario.dimension]
        distances = np.linalg.norm(scenario.target.project(waypoints) - waypoints, axis=1)
        assert BY_CVXPY not in solutions["status"], seed
        assert (lateness(scenario, start_of(scenario), free, waypoints) > -1e-6).all(), seed
        assert scenario.domain.contains(waypoints, 1e-6).all(), seed
        assert solutions["clearance"][free] == pytest.approx(distances, abs=2e-6), seed
        assert (solutions["clearance"][free] <= distances + 1e-7).all(), seed


@pytest.mark.parametrize("speed", [1.0, 1 + 1e-9, 1.5, 10.0])
def test_head_on_they_meet_where_their_speeds_divide_the_gap(speed):
    (solution,) = against_team(duel((0, 1), (0, 4), Ball((0, -1), 1), speed))
    meeting = 4 - (3 - 0.5) / (1 + speed)
    assert solution["clearance"] == pytest.approx(meeting, abs=1e-6)
    assert solution["waypoint"] == pytest.approx([0, meeting, 0], abs=1e-6)


def test_without_a_radius_the_srs_is_the_circle_of_apollonius():
    (solution,) = against_team(duel((2, 1), (2, 2.5), Ball((-3, -1), 0), speed=2.0, radius=0.0))
    centre, radius = np.array([2, 3]), 1.0
    assert solution["clearance"] == pytest.approx(np.linalg.norm(centre - (-3, -1)) - radius)


def test_an_attacker_that_cannot_be_stopped_heads_for_its_nearest_safe_entry():
    wall = Box((-5, 0), (5, 0))
    (solution,) = against_team(duel((-1, 1), (0, 2), wall, radius=0.0))
    assert solution["clearance"] == 0
    assert solution["waypoint"] == pytest.approx([1, 0, 0], abs=1e-6)


def test_a_warm_start_changes_no_answer_even_when_it_is_stale():
    hits = 0
    for seed in range(60):
        scenario, rng = random_game(seed, 5, 10), np.random.default_rng(seed)
        start, warm = start_of(scenario), against_team(scenario)
        for step in (0.01, 2.0):
            moved = start.attackers + step * direction(rng, scenario.dimension)
            state = replace(start, attackers=scenario.domain.project(moved))
            cold, warm = against_team(scenario, state), against_team(scenario, state, warm)
            assert warm["clearance"] == pytest.approx(cold["clearance"], abs=2e-6), seed
            hits += np.count_nonzero(warm["status"] == FROM_WARM_START)
    assert hits > 600


def test_a_large_team_and_threads_give_the_answer_of_its_few_binding_members():
    scenario = random_game(3, defenders=300, attackers=100, dimension=3)
    whole = against_team(scenario, threads=2)
    few = Programs(scenario).solve(start_of(scenario), np.arange(100), whole["defenders"])
    assert few["clearance"] == pytest.approx(whole["clearance"], abs=2e-6)
    assert whole["clearance"].tolist() == against_team(scenario)["clearance"].tolist()


def test_sets_that_barely_miss_or_meet_are_told_apart():
    for gap in (-1e-3, -1e-5, 1e-5, 1e-3):
        (solution,) = against_team(duel((0, -1.5), (0, 3), Ball((0, -gap), 1)))
        assert solution["clearance"] == pytest.approx(max(gap, 0), abs=1e-6)
        assert solution["status"] <= BY_CUTS


def test_when_the_compiled_solver_gives_up_it_says_so_and_cvxpy_answers(monkeypatch, caplog):
    monkeypatch.setattr(programs, "solve_batch", lambda *arguments: len(arguments[-1]))
    with caplog.at_level(logging.WARNING):
        (solution,) = against_team(duel((0, 1), (0, 4), Ball((0, -1), 1)))
    assert "did not converge for a" in caplog.text
    assert solution["status"] == BY_CVXPY
    assert solution["clearance"] == pytest.approx(2.75, abs=1e-6)


def test_an_attacker_whose_srs_misses_the_domain_is_not_promised():
    (solution,) = against_team(duel((0, 4.9), (0, 7), Ball((0, 0), 1)))
    assert (solution["status"], solution["clearance"]) == (UNSOLVED, 0)
    assert solution["waypoint"] == pytest.approx([0, 7, 0])


def test_the_drawn_boundary_lies_on_a_defenders_constraint_or_on_a_wall():
    for seed in range(40):
        scenario, rng = random_game(seed, defenders=2), np.random.default_rng(seed)
        state = start_of(scenario)
        rays = np.array([direction(rng, scenario.dimension) for _ in range(30)])
        ends = state.attackers[0] + reach(scenario, state, 0, (0, 1), rays)[:, None] * rays
        late = lateness(scenario, state, np.zeros(30, int), ends).min(axis=1)
        if against_team(scenario)[0]["status"] != CAUGHT:
            assert np.minimum(late, scenario.domain.depth(ends)) == pytest.approx(0, abs=1e-9)


def test_sets_given_as_cvxpy_constraints_play_like_the_shapes_they_describe():
    plain = duel((0.5, 1.8), (-0.5, 3), Ball((0, 0), 1), radius=1.2)
    custom = replace(
        plain,
        domain=ConvexSet(lambda q: [cp.norm(q, "inf") <= 5], 2),
        target=ConvexSet(lambda q: [cp.sum_squares(q) <= 1], 2),
    )
    assert analyze(custom).clearances == pytest.approx(analyze(plain).clearances, abs=1e-5)
    assert analyze(custom, "exact").assignment.winning == {0: (0,)}
    assert play(custom).duration == pytest.approx(play(plain).duration, abs=1e-3)
