from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ra_core import Ball, InputError, Scenario, analyze
from ra_lab.families import ARENAS, random_scenario, scattered


@pytest.mark.parametrize("family", ARENAS)
def test_a_random_scenario_is_valid_and_has_every_attacker_in_play(family):
    scenario = random_scenario(family, 3, 40, seed=0, capture_radius=2.0)
    assert Scenario.from_dict(scenario.to_dict()) == scenario
    assert not analyze(scenario).outcomes


def test_starts_are_uniform_and_the_teams_independent():
    scenario = random_scenario("face", 400, 400, seed=0)
    assert stats.kstest(scenario.starts.ravel(), stats.uniform(-5, 10).cdf).pvalue > 0.01
    assert abs(np.corrcoef(scenario.starts.reshape(2, -1))[0, 1]) < 0.1


def test_the_seed_alone_settles_the_starts():
    assert random_scenario("disc", 2, 2, 5) == random_scenario("disc", 2, 2, 5)
    assert random_scenario("disc", 2, 2, 5) != random_scenario("disc", 2, 2, 6)
    assert (
        random_scenario("disc", 9, 2, 5).defenders[:2] == random_scenario("disc", 2, 2, 5).defenders
    )


def test_no_start_lies_outside_a_round_domain():
    scenario = replace(random_scenario("disc", 30, 30, 0), domain=Ball((0, 0), 4))
    assert np.linalg.norm(scattered(scenario, 1).starts, axis=1).max() <= 4


def test_capture_regions_that_fill_the_arena_are_refused_not_tried_for_ever():
    with pytest.raises(InputError, match="no room"):
        random_scenario("disc", 1, 1, 0, capture_radius=20)
