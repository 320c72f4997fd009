"""The rules, the controller, and strategies of one's own."""

import json
from dataclasses import replace

import numpy as np
import pytest

from ra_core import (
    Ball,
    Box,
    Controller,
    ConvexSet,
    InputError,
    Robot,
    RunError,
    Scenario,
    ScenarioError,
    analyze,
    play,
)
from ra_core.rules.margins import no_margins
from ra_core.rules.referee import Referee
from ra_core.rules.world import IdealWorld
from ra_core.scenario.state import Outcome
from ra_lab.families import random_scenario

GUARD, INTRUDER = Robot("d", (0.0, 1.5), 1.0, 0.5), Robot("a", (0.0, 4.0), 1.0)
DUEL = Scenario(Box((-5, -5), (5, 5)), Ball((0, 0), 1), (GUARD,), (INTRUDER,))


def one_step(scenario, defender, start, end):
    referee = Referee(scenario, no_margins(scenario))
    for time, attacker in enumerate((start, end)):
        referee.observe(time, np.array([defender], float), np.array([attacker], float))
    return referee


def test_a_capture_in_the_middle_of_a_step_is_found_and_timed():
    referee = one_step(DUEL, (0, 3.3), (-2, 3), (2, 3))
    assert referee.outcomes == (Outcome(pytest.approx(0.4, abs=1e-5), 0, 0),)
    assert referee.min_separation == pytest.approx(0.3)


@pytest.mark.parametrize("target", [Ball((0, 0), 0), Box((0, -1), (0, 1))])
def test_stepping_over_a_target_without_volume_is_an_arrival(target):
    referee = one_step(replace(DUEL, target=target), (4, 4), (-1, 0), (3, 0))
    assert referee.outcomes == (Outcome(pytest.approx(0.25, abs=1e-5), 0),)


def test_a_near_miss_is_neither():
    assert one_step(DUEL, (0, 1.502), (-2, 1.001), (2, 1.001)).outcomes == ()


@pytest.mark.parametrize(("guard", "captured"), [(1.0, False), (-1.0, True)])
def test_the_earlier_of_capture_and_arrival_counts(guard, captured):
    (outcome,) = one_step(DUEL, (guard, 0), (-3, 0), (3, 0)).outcomes
    assert outcome.captured == captured


def test_a_head_on_game_lasts_until_the_gap_is_closed():
    result = play(DUEL).to_dict()
    assert (result["captured"], result["guaranteed_at_start"]) == (["a"], 1)
    assert result["duration"] == pytest.approx(1.0, abs=1e-5)


def test_an_attacker_that_stalls_is_still_active_at_the_time_limit():
    result = play(replace(DUEL, defenders=(), time_limit=2.0), lambda state: np.zeros((1, 2)))
    assert (result.active, result.duration) == (["a"], pytest.approx(2.0, abs=0.03))


def test_attackers_are_held_to_their_speed_and_to_the_domain():
    frames = []
    scenario = replace(DUEL, defenders=(), time_limit=3.0)
    play(scenario, lambda state: [[30.0, 40.0]], observe=frames.append)
    path = np.array([frame.state.attackers[0] for frame in frames])
    speeds = np.linalg.norm(np.diff(path, axis=0), axis=1) / frames[1].state.time
    assert speeds.max() == pytest.approx(1.0)
    assert path[:, 1].max() == pytest.approx(5.0)


@pytest.mark.parametrize("allocator", ["mdea", "exact"])
@pytest.mark.parametrize("attack", ["optimal", "straight", "random", "feint", "decoy"])
@pytest.mark.parametrize(
    ("change", "captured", "reached"),
    [
        ({"attackers": (replace(INTRUDER, position=(0.0, 1.7)),)}, ["a"], []),
        ({"attackers": (replace(INTRUDER, position=(0.0, 0.0)),)}, [], ["a"]),
        ({"defenders": ()}, [], ["a"]),
        ({"attackers": ()}, [], []),
        ({"attackers": (), "defenders": ()}, [], []),
    ],
)
def test_games_that_are_over_before_they_begin(change, captured, reached, attack, allocator):
    scenario = replace(DUEL, **change)
    result, analysis = play(scenario, attack, allocator), analyze(scenario, allocator)
    assert (result.captured, result.reached) == (captured, reached)
    assert result.guaranteed_at_start == analysis.guaranteed == analysis.ceiling == len(captured)
    assert json.dumps([result.to_dict(), analysis.to_dict()], allow_nan=False)


def test_the_seed_alone_decides_the_random_attack():
    scenario = random_scenario("disc", 2, 3, seed=0)
    first, again, other = (play(scenario, "random", seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("attack", ["feint", "decoy"])
def test_deception_gets_more_through_an_outnumbered_defence(attack):
    games = [random_scenario("disc", 6, 12, seed) for seed in range(15)]
    arrivals = [sum(len(play(g, name).reached) for g in games) for name in (attack, "optimal")]
    assert arrivals[0] > arrivals[1]


@pytest.mark.parametrize("epoch", [0.0, 1.7e9])
def test_the_controller_in_a_loop_of_ones_own_captures_and_then_rests(epoch):
    controller, defenders, attackers = Controller(DUEL), [[0.0, 1.5]], np.array([[0.0, 4.0]])
    for tick in range(60):
        decision = controller.step(epoch + 0.02 * tick, defenders, attackers)
        defenders, attackers = defenders + 0.02 * decision.velocities, attackers - (0, 0.02)
    assert controller.referee.outcomes == (Outcome(pytest.approx(1.0, abs=1e-5), 0, 0),)
    assert not decision.velocities.any()


@pytest.mark.parametrize(
    ("given", "cause"), [([[0, np.nan]], "finite"), ([0, 1], "shape"), ([[0, 1], [2]], "shape")]
)
def test_the_controller_refuses_positions_that_it_cannot_use(given, cause):
    with pytest.raises(InputError, match=f"attackers .*{cause}"):
        Controller(DUEL).step(0.0, [[0, 1.5]], given)


@pytest.mark.parametrize("time_step", [-5.0, 0.0, np.nan])
def test_no_time_step_turns_the_margin_into_an_advantage(time_step):
    with pytest.raises(InputError, match="time step"):
        Controller(DUEL, time_step=time_step)


def test_a_promise_does_not_outlive_its_defender_by_a_step():
    controller, places = Controller(DUEL), ([[0, 1.5]], [[0, 4]])
    assert controller.step(0.0, *places).assignment.guaranteed == 1
    assignment = controller.step(0.02, *places, available=[False]).assignment
    assert (assignment.guaranteed, assignment.withdrawn[0].cause) == (0, "d dropped out")


@pytest.mark.parametrize("call", [analyze, play, Controller])
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"attackers": (replace(INTRUDER, max_speed=np.nan),)}, "positive and finite"),
        ({"target": Ball((0, 0, 0), 1)}, "dimensions"),
        ({"target": Ball((9, 9), 1)}, "outside the domain"),
        ({"target": ConvexSet(lambda q: [q <= 1], 2)}, "unbounded"),
    ],
)
def test_a_scenario_changed_by_hand_gets_no_false_guarantee(call, changes, cause):
    with pytest.raises(ScenarioError, match=cause):
        call(replace(DUEL, **changes))


def test_plug_ins_load_by_name_and_their_promise_is_checked(tmp_path, monkeypatch):
    (tmp_path / "own_strategies.py").write_text(
        "def dive(state): return -state.attackers\n"
        "def first_on_first(scenario): return lambda state: {0: [0]}\n"
        "def chase(state): return 9 * (state.attackers - state.defenders)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    result = play(DUEL, "own_strategies:dive", "own_strategies:first_on_first")
    assert (result.captured, result.guaranteed_at_start) == (["a"], 1)
    too_far = replace(DUEL, defenders=(replace(GUARD, position=(4.0, -4.0)),))
    assert play(too_far, allocator="own_strategies:first_on_first").guaranteed_at_start == 0
    result = play(DUEL, defence="own_strategies:chase")
    assert (result.duration, result.guaranteed_at_start) == (pytest.approx(1.0, abs=1e-5), 0)


def test_an_allocator_that_lets_go_has_its_promise_withdrawn(caplog):
    result = play(DUEL, "straight", lambda state: {0: [0]} if state.time < 0.1 else {})
    assert [each["attacker"] for each in result.to_dict()["withdrawn"]] == ["a"]
    assert "promise to stop a is withdrawn" in caplog.text


def test_a_capture_at_the_targets_edge_withdraws_nothing():
    guard, intruder = replace(GUARD, position=(0.0, -0.465)), replace(INTRUDER, position=(0.0, 2.0))
    result = play(replace(DUEL, defenders=(guard,), attackers=(intruder,)))
    assert (result.captured, result.guaranteed_at_start, result.withdrawn) == (["a"], 1, ())


def test_a_promised_attacker_that_arrives_all_the_same_is_in_the_result():
    class Teleporting(IdealWorld):
        def step(self, velocities, moving):
            self.time, self.positions = 0.02, np.array([(4.0, 1.5), (0.0, 0.0)])

    result = play(DUEL, world=Teleporting(DUEL))
    assert [each.cause for each in result.withdrawn] == ["it reached the target"]
    assert not result.promise_kept


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"attack": "optimum"}, InputError, "Did you mean 'optimal'"),
        ({"attack": "no_such_module:attack"}, InputError, "No module named"),
        ({"attack": "math:pi"}, InputError, "not callable"),
        ({"attack": lambda state: [1, 2, 3]}, RunError, r"shape \(3,\), not \(1, 2\)"),
        ({"attack": lambda state: [[np.nan, 0]]}, RunError, "for a is not finite"),
        ({"attack": "json:dive"}, InputError, "that module is .*json"),
        ({"seed": None}, InputError, "whole number"),
        ({"allocator": lambda state: {0: np.array([False])}}, RunError, "indices"),
        ({"allocator": lambda state: {0: [0.9]}}, RunError, "indices"),
        ({"allocator": lambda state: {0: [0, 0]}}, RunError, "twice"),
        ({"allocator": lambda state: {0: [7]}}, RunError, "does not exist"),
        ({"defence": lambda state: "go"}, RunError, "not velocities"),
    ],
)
def test_a_bad_strategy_is_refused_with_its_cause(options, error, cause):
    with pytest.raises(error, match=cause):
        play(DUEL, **options)


@pytest.mark.parametrize("call", [play, analyze, Controller])
def test_a_path_in_place_of_a_scenario_is_told_how_to_load_it(call):
    with pytest.raises(InputError, match="load_scenario"):
        call("mine.yaml")


def test_what_an_attack_says_of_attackers_out_of_play_is_ignored():
    scenario = replace(DUEL, attackers=(INTRUDER, Robot("in", (0.0, 0.0), 1.0)))
    assert play(scenario, lambda state: [[0, -1], [np.nan, np.nan]]).captured == ["a"]
