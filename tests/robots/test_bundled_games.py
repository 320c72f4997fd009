"""`indoor` and `outdoor` give the paper's outcome, and not by luck."""

from dataclasses import replace

import numpy as np
import pytest

from ra_bringup.bundled import scenario_path
from ra_core import analyze, load_scenario, play
from ra_lab.promise import collided
from ra_lab.robot_game import RobotWorld
from ra_sim.embedded import EmbeddedSimulator

PROMISES = {"indoor": 2, "outdoor": 4}
CAPTURES = {"optimal": 4, "straight": 5}


@pytest.fixture(params=PROMISES)
def scenario(request):
    return load_scenario(scenario_path(request.param))


def moved(scenario, seed):
    """Every start 5 cm off along each axis; seed 0 leaves them be."""
    rng = np.random.default_rng(seed)

    def team(robots):
        shifts = rng.choice([-0.05, 0.05], (len(robots), scenario.dimension)) * (seed > 0)
        pairs = zip(robots, shifts, strict=True)
        return tuple(replace(robot, position=tuple(robot.position + by)) for robot, by in pairs)

    return replace(scenario, defenders=team(scenario.defenders), attackers=team(scenario.attackers))


def test_one_attacker_is_stopped_by_a_pair_and_by_no_single_defender(scenario):
    (attacker,) = (j for j, pair in analyze(scenario).assignment.winning.items() if len(pair) == 2)
    for defender in scenario.defenders:
        duel = replace(scenario, defenders=(defender,), attackers=(scenario.attackers[attacker],))
        assert analyze(duel).guaranteed == 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("attack", CAPTURES)
def test_the_ideal_game_gives_the_papers_outcome(scenario, attack, seed):
    result = play(moved(scenario, seed), attack)
    assert (len(result.captured), result.active) == (CAPTURES[attack], [])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("attack", CAPTURES)
def test_the_outcome_survives_dynamics_moved_starts_and_late_commands(scenario, attack, seed):
    scenario, frames = moved(scenario, seed), []
    world = RobotWorld(scenario, EmbeddedSimulator(scenario), delay=seed % 3)
    result = play(scenario, attack, world=world, observe=frames.append)

    assert (len(result.captured), result.active) == (CAPTURES[attack], [])
    assert (result.guaranteed_at_start, result.withdrawn) == (PROMISES[scenario.name], ())
    assert not collided(scenario, [frame.state for frame in frames])
    faced = np.array([frame.decision.assignment.attacker_of for frame in frames])
    assert any(len(set(each[each >= 0])) > 1 for each in faced.T), "nobody was reassigned"
