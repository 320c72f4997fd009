"""The promise among walls, against the race, Hamilton-Jacobi, brute force and edge games."""

from dataclasses import replace
from itertools import combinations, pairwise, product
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
import shapely

from ra_core import Ball, Box, Union, analyze, play
from ra_core.attacks import ATTACKS
from ra_core.defence.allocation import Judge
from ra_core.defence.walls.step import best_step
from ra_core.rules.margins import no_margins
from ra_lab.rooms import MARAG, ROOMS, SQUARE, duels, free_points, tightness, with_teams

from .edge_games import edge_game, turncoat
from .rooms import floor_of, shortest


def test_a_defender_in_time_for_each_of_two_ways_in_promises_nothing():
    room = replace(
        MARAG,
        domain=Box((-3, -3), (3, 3)),
        obstacles=(Box((-3, 0.5), (-0.02, 3)), Box((0.02, 0.5), (3, 3))),
        target=Union((Ball((-1, 0), 0), Ball((1, 0), 0))),
    )
    game = with_teams(room, [(0, -1.85)], [(0, 1.5)], radius=0.05)
    assert (analyze(game).guaranteed, analyze(game).ceiling) == (0, 1)
    assert play(game).reached == ["a0"]


@pytest.mark.parametrize("name", ["pillars", "four rooms", "thin wall"])
def test_the_ceiling_is_the_race_and_nothing_is_promised_beyond_it(name):
    room = ROOMS[name]
    (left, low), (right, high) = room.target.bounds
    sides = np.linspace(0, 1, 9)[:, None, None]
    corners = np.array([(left, low), (right, low), (right, high), (left, high)])
    rim = (corners + sides * (np.roll(corners, 1, axis=0) - corners)).reshape(-1, 2)
    games = list(duels(room, 20))
    distances = shortest(room, np.vstack([rim, *(game.starts for game in games)]))
    ours, theirs = (distances[len(rim) + team :: 2, : len(rim)] for team in (0, 1))
    for game, lead in zip(games, (theirs + 0.5 - ours).min(axis=1), strict=True):
        analysis = analyze(game)
        assert analysis.guaranteed <= analysis.ceiling
        assert analysis.outcomes or abs(lead) < 0.05 or analysis.ceiling == (lead > 0)


@pytest.mark.parametrize("name", ["pillars", "four rooms"])
def test_nearly_every_race_that_the_defender_wins_is_promised(name):
    promised, won = tightness(duels(ROOMS[name], 150))
    assert promised >= 0.97 * won > 50


def test_an_attacker_just_behind_a_thin_wall_is_as_far_as_its_way_round():
    game = with_teams(ROOMS["thin wall"], [(8, 5)], [(4.9, 6.5)])
    assert analyze(game).guaranteed == 1
    assert play(game).captured == ["a0"]


def test_hamilton_jacobi_agrees_on_marags_map():
    table = np.loadtxt(Path(__file__).with_name("marag_by_hamilton_jacobi.csv"), delimiter=",")
    games = (with_teams(MARAG, [row[2:4]], [row[:2]], 1.5, 0.1) for row in table)
    promised, values, cell = np.array([analyze(g).guaranteed for g in games]), table[:, 4], 0.05
    assert not promised[values < -cell].any()
    assert promised[values > 0].mean() >= 0.97


@pytest.mark.parametrize("name", ROOMS)
def test_no_promise_is_broken_or_falls_from_its_very_edge(name):
    promised = 0
    for seed in range(3 if name == "prisms" else 8):
        allocator = ("mdea", "exact")[seed % 3 == 2]
        game, frames = edge_game(ROOMS[name], seed, 1 + seed % 3, 1 + seed // 6, allocator), []
        if analyze(game).guaranteed:
            result = play(game, ("optimal", turncoat)[seed % 2], allocator, observe=frames.append)
            stopped = [
                each.decision.assignment.guaranteed + sum(o.captured for o in each.outcomes)
                for each in frames[::5]
            ]
            assert result.promise_kept and not result.withdrawn, seed
            assert all(before <= after for before, after in pairwise(stopped)), seed
            promised += result.guaranteed_at_start
    assert promised


@pytest.mark.parametrize("name", ["long target", "two targets"])
def test_exact_equals_brute_force_over_the_judges_coalitions(name):
    room, rng = ROOMS[name], np.random.default_rng(1)
    teams = [team for size in (1, 2, 3) for team in combinations(range(4), size)]
    for _ in range(6):
        points = free_points(room, rng, 7)
        analysis = analyze(game := with_teams(room, points[:4], points[4:]), "exact")
        judge, state = Judge(game, no_margins(game)), analysis.state
        options = [
            [(), *(team for team in teams if judge.check(state, [(j, team)])[0][0])]
            for j in np.flatnonzero(state.active).tolist()
        ]
        apart = (c for c in product(*options) if len(set(used := sum(c, ()))) == len(used))
        assert len(analysis.assignment.winning) == max(sum(map(bool, choice)) for choice in apart)


@pytest.mark.parametrize("attack", ATTACKS)
def test_every_attack_finds_its_way_and_nobody_goes_through_a_wall(attack):
    room, frames = ROOMS["four rooms"], []
    game = with_teams(room, [(0.2, 0.2)], [(4, 4), (1, 9)], ratio=1.0, radius=0.1)
    result = play(replace(game, time_limit=120.0), attack, observe=frames.append)
    tracks = np.array([[*each.state.defenders, *each.state.attackers] for each in frames])
    assert floor_of(room).buffer(1e-5).covers(shapely.linestrings(tracks.swapaxes(0, 1))).all()
    assert result.reached and len(result.outcomes) == 2


def test_nobody_is_captured_through_a_wall_and_a_walled_out_attacker_counts_as_stopped():
    room = replace(ROOMS["thin wall"], obstacles=(Box((4.95, 0), (5, 10)),), domain=SQUARE)
    game = replace(with_teams(room, [(5.1, 8)], [(4.9, 8)]), time_limit=1.0)
    analysis, result = analyze(game), play(game)
    assert (analysis.guaranteed, analysis.assignment.shut_out) == (1, (0,))
    assert result.promise_kept and not result.outcomes


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_best_step_is_cvxpys(dimension):
    rng = np.random.default_rng(dimension)
    flat = np.arange(3) < dimension
    for _ in range(5):
        stands, ends = rng.normal(size=(40, 3)) * flat, 2 * rng.normal(size=(2, 3)) * flat
        leashes = 1.2 * np.linalg.norm(stands - ends[1], axis=1)
        step, before, _ = best_step(stands, stands, np.ones(40, bool), ends, 1.2, 0.8, dimension)
        x = cp.Variable(3)
        slacks = cp.hstack(
            [k - cp.norm(s - ends[0] - x) for k, s in zip(leashes, stands, strict=True)]
        )
        best = cp.Problem(cp.Maximize(cp.min(slacks)), [cp.norm(x) <= 0.8]).solve()
        x.value = np.array(step)
        assert slacks.value.min() == pytest.approx(best, abs=1e-4)
        assert before == pytest.approx((leashes - np.linalg.norm(stands - ends[0], axis=1)).min())
