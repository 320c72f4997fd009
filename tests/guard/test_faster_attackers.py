"""Attackers that outrun some defenders are a valid game."""

from dataclasses import replace

import numpy as np
import pytest

from ra_core import Box, Robot, Scenario, analyze, play
from ra_core.scenario.state import opening_state
from ra_core.solver.srs import reach
from ra_lab.families import random_scenario

QUICK, SLOW = Robot("d1", (0, 2), 1, 0.2), Robot("d2", (2, 2), 0.2, 0.2)
ONE_SLOW = Scenario(
    Box((-3, -3), (3, 3)), Box((-1, 2.5), (1, 3)), (QUICK, SLOW), (Robot("a1", (0, -2), 1),)
)


@pytest.mark.parametrize("allocator", ["mdea", "exact"])
def test_one_slow_defender_does_not_spoil_the_promise(allocator):
    scenario = Scenario.from_dict(ONE_SLOW.to_dict())
    assert analyze(scenario, allocator).assignment.winning == {0: (0,)}
    result = play(scenario, allocator=allocator)
    assert (result.guaranteed_at_start, result.reached) == (1, [])


def test_a_slow_defender_earns_no_pair_but_still_captures():
    alone = replace(ONE_SLOW, defenders=(replace(SLOW, position=(0.4, 2.2)),))
    assert analyze(alone).guaranteed == analyze(alone, reference=True).guaranteed == 0
    assert play(alone, "straight").captured == ["a1"]


def test_the_srs_of_a_faster_attacker_passes_a_slow_defender():
    directions = np.array([[2, 4], [0, 1]]) / [[20**0.5], [1]]
    at_it, past_it = reach(ONE_SLOW, opening_state(ONE_SLOW), 0, [1], directions)
    assert (at_it, past_it) == pytest.approx(((20**0.5 - 0.2) / 1.2, 5))


@pytest.mark.parametrize("seed", range(6))
def test_mixed_speeds_keep_promise_and_ceiling(seed):
    def paced(team):
        return tuple(replace(r, max_speed=random.choice([0.6, 1.0, 1.3])) for r in team)

    random, drawn = np.random.default_rng(seed), random_scenario("disc", 4, 5, seed)
    scenario = replace(drawn, defenders=paced(drawn.defenders), attackers=paced(drawn.attackers))
    analysis, result = analyze(scenario, "exact"), play(scenario, allocator="exact")
    assert analysis.guaranteed >= analyze(scenario).guaranteed
    assert result.promise_kept
    assert not result.withdrawn
    assert 5 - len(result.reached) <= analysis.ceiling
