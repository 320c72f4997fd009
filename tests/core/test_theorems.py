"""The paper's theorems, as properties of played games."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ra_core import Ball, Box, analyze, play
from ra_core.attacks import ATTACKS
from ra_core.rules.world import IdealWorld, ideal_time_step
from ra_lab.families import random_scenario

from .random_games import HARD_CASES, random_game


def jitter(scenario, seed):
    """Runs for the target, but swerves at every tick: the worst case for a held command."""
    rng, goal = np.random.default_rng(seed), np.mean(scenario.target.bounds, axis=0)

    def attack(state):
        ahead = goal - state.attackers
        ahead /= np.linalg.norm(ahead, axis=1, keepdims=True) + 1e-9
        return 100 * (ahead + rng.normal(size=ahead.shape))

    return attack


EVERY_ATTACK = [*ATTACKS, jitter]


def watch(scenario, *arguments, **options):
    frames = []
    return play(scenario, *arguments, observe=frames.append, **options), frames


@pytest.mark.parametrize("attack", EVERY_ATTACK)
def test_clearance_never_falls_by_more_than_one_steps_travel(attack):
    checked = 0
    for seed in range(36):
        scenario = random_game(seed, 1 + seed % 3, 1, HARD_CASES[seed % 6])
        _, frames = watch(scenario, attack, seed=seed)
        held = [f.decision for f in frames if f.state.active[0] and f.decision.assignment.winning]
        clearances = np.array([decision.clearances[0] for decision in held])
        margin = ideal_time_step(scenario) * scenario.defender_speeds.max()
        assert (np.maximum.accumulate(clearances) - clearances <= margin).all(), seed
        checked += bool(held)
    assert checked >= 15


@pytest.mark.parametrize(("allocator", "games"), [("mdea", 24), ("exact", 5)])
@pytest.mark.parametrize("attack", EVERY_ATTACK)
def test_guaranteed_plus_captured_never_falls_so_the_promise_is_kept(attack, allocator, games):
    for seed in range(games):
        scenario = random_game(seed, 2 + seed % 4, 5, HARD_CASES[seed % 6])
        if seed % 2:
            weighted = (replace(a, priority=1.0 + j % 3) for j, a in enumerate(scenario.attackers))
            scenario = replace(scenario, attackers=tuple(weighted))
        result, frames = watch(scenario, attack, allocator, seed)
        stopped = [
            {
                *frame.decision.assignment.winning,
                *(o.attacker for o in frame.outcomes if o.captured),
            }
            for frame in frames[::5]
        ]
        for before, after in pairwise(map(list, stopped)):
            assert len(after) >= len(before), seed
            assert scenario.priorities[after].sum() >= scenario.priorities[before].sum(), seed
        assert len(stopped[0]) == result.guaranteed_at_start
        assert len(result.reached) <= 5 - result.guaranteed_at_start, seed
        assert not result.withdrawn, seed


def test_no_defence_beats_the_ceiling_against_optimal_attackers():
    for seed in range(40):
        family = ("edge", "face", "disc", "point")[seed % 4]
        scenario = random_scenario(family, 5, 5, seed) if seed < 24 else random_game(seed, 5, 4)
        hopeless = np.flatnonzero(~analyze(scenario).stoppable)
        assert {scenario.attackers[j].name for j in hopeless} <= set(play(scenario).reached), seed


@pytest.mark.parametrize("family", ["edge", "face", "disc", "point"])
def test_the_time_step_margin_costs_under_a_tenth_of_the_promise(family):
    games = [replace(random_scenario(family, 10, 10, seed), time_limit=1e-9) for seed in range(30)]
    promised = sum(play(game).guaranteed_at_start for game in games)
    assert promised > 0.9 * sum(analyze(game).guaranteed for game in games)


def test_the_promise_survives_a_coarse_time_step():
    for seed in range(20):
        scenario = random_scenario("disc", 4, 4, seed, capture_radius=0.5)
        result = play(scenario, jitter, seed=seed, world=IdealWorld(scenario, time_step=0.2))
        assert result.promise_kept, seed


@pytest.mark.parametrize(("factor", "shift"), [(1, 5e6), (0.01, 0), (1000, 0), (1000, 5e6)])
@pytest.mark.parametrize("allocator", ["mdea", "exact"])
def test_the_same_game_moved_or_scaled_ends_the_same(factor, shift, allocator):
    def placed(robot):
        position = tuple(factor * np.array(robot.position) + shift)
        return replace(robot, position=position, capture_radius=factor * robot.capture_radius)

    for seed in range(4):
        game = random_scenario("disc", 4, 6, seed)
        other = replace(
            game,
            domain=Box(*(factor * np.array(game.domain.bounds) + shift)),
            target=Ball((shift, shift), factor),
            defenders=tuple(map(placed, game.defenders)),
            attackers=tuple(map(placed, game.attackers)),
        )
        ours, theirs = analyze(game, allocator), analyze(other, allocator)
        assert theirs.assignment.winning == ours.assignment.winning
        assert theirs.clearances / factor == pytest.approx(ours.clearances, abs=1e-5)
        result, expected = play(other, allocator=allocator), play(game, allocator=allocator)
        assert (result.captured, result.reached) == (expected.captured, expected.reached)
        assert result.duration / factor == pytest.approx(expected.duration, abs=1e-3)
