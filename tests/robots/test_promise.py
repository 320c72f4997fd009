"""The margins: what they are, and that robots keep a promise that is net of them."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from ra_core import InputError, RunError, play
from ra_core.defence.allocation import make_allocator
from ra_core.geometry.shapes import Ball, Box
from ra_core.rules.margins import no_margins
from ra_core.rules.referee import Referee
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import IRIS, POINT
from ra_core.scenario.models import TURTLEBOT3_BURGER as BURGER
from ra_core.scenario.state import State
from ra_lab.promise import collided, random_game
from ra_lab.robot_game import RobotWorld
from ra_sim.embedded import EmbeddedSimulator

SPEED_AND_RADIUS = {BURGER: (0.211, 0.6), IRIS: (0.8, 1.5)}


def duel(model, lead, attacker_model=None, obstacle=False):
    """A race to a small target. Lengths are in capture radii, and the defender stands sideways."""
    speed, radius = SPEED_AND_RADIUS[model]

    def at(x, y):
        return (x * radius, y * radius, 0.0)[: model.dimension]

    attackers = [Robot("a", at(0, lead), speed, 0, attacker_model or model, -np.pi / 2)]
    if obstacle:
        attackers.append(Robot("captured", at(-3.01, 0), speed, 0, model))
    defender = Robot("d", at(-4, 0), speed, radius, model, np.pi / 2)
    domain, target = Ball(at(0, 0), 9 * radius), Ball(at(0, 0), radius / 4)
    return Scenario(domain, target, (defender,), tuple(attackers))


def just_promised(margins_of, *arguments):
    """The duel whose attacker has the shortest way that still earns the defender a promise."""

    def promised(lead):
        scenario = duel(arguments[0], lead, *arguments[1:])
        margins = margins_of(scenario)
        state = Referee(scenario, margins).observe(0.0, scenario.starts[:1], scenario.starts[1:])
        return make_allocator("mdea", scenario, margins)(state).guaranteed - 0.5

    return duel(arguments[0], brentq(promised, 1, 8, xtol=1e-4) + 1e-3, *arguments[1:])


def play_robots(scenario, attack="optimal", **options):
    return play(
        scenario, attack, world=RobotWorld(scenario, EmbeddedSimulator(scenario), **options)
    )


@pytest.mark.parametrize("obstacle", [False, True])
@pytest.mark.parametrize("attacker_model", [None, POINT])
@pytest.mark.parametrize("model", [BURGER, IRIS])
def test_the_narrowest_promise_is_kept_from_the_worst_start(model, attacker_model, obstacle):
    result = play_robots(just_promised(robot_margins, model, attacker_model, obstacle), delay=2)
    assert result.guaranteed_at_start == 1 + obstacle
    assert "a" in result.captured


@pytest.mark.parametrize("model", [BURGER, IRIS])
def test_without_margins_the_narrowest_promise_is_withdrawn_and_broken(model):
    scenario = just_promised(no_margins, model, POINT)
    result = play_robots(scenario, margins=no_margins(scenario))
    assert (result.guaranteed_at_start, result.reached) == (1, ["a"])
    assert result.withdrawn[0].time < 0.5


def test_the_turning_margin_is_what_a_quarter_turn_costs(arena, drive):
    def reach(heading):
        return drive(arena([(BURGER, (0, 0), heading)]), [(1e3, 0)], seconds=4)[-1, 0, 0]

    closed_form = 0.08 * np.pi / 2 + 0.05 * (1 - np.log(2))
    assert reach(0.0) - reach(np.pi / 2) == pytest.approx(closed_form, rel=0.15)
    assert reach(0.0) == pytest.approx(reach(np.pi))


@pytest.mark.parametrize("model", [BURGER, IRIS])
def test_a_defenders_own_filter_does_not_hold_it_off_a_slower_attacker(model):
    scenario = duel(model, 0)
    speed, radius = SPEED_AND_RADIUS[model]
    start = (-2.5 * radius, *scenario.attackers[0].position[1:])
    fleeing = replace(scenario.attackers[0], position=start, max_speed=0.6 * speed, heading=0.0)
    target = Ball((5 * radius, *start[1:]), radius / 4)
    result = play_robots(replace(scenario, target=target, attackers=(fleeing,)), "straight")
    assert (result.guaranteed_at_start, result.captured) == (1, ["a"])


def test_a_radius_that_the_filter_may_not_let_close_earns_no_promise():
    scenario = duel(BURGER, 8)
    short = replace(scenario, defenders=(replace(scenario.defenders[0], capture_radius=0.3),))
    assert play_robots(scenario).guaranteed_at_start == 1
    assert play_robots(short).guaranteed_at_start == 0


@pytest.mark.parametrize("model", [BURGER, POINT])
@pytest.mark.parametrize(
    ("target", "burgers_gap"),
    [
        (Box((-0.5, 1), (0.5, 1)), BURGER.keep_out),
        (Box((-0.5, 0.95), (0.5, 1)), BURGER.keep_out - 0.05),
        (Ball((1, 1), 0), np.sqrt(2) * BURGER.keep_out),
        (Ball((0.3, 0.4), 0), 0),
    ],
)
def test_a_target_that_a_body_cannot_enter_is_still_reached(model, target, burgers_gap):
    attacker = Robot("a", (0.0, 0.0), 0.22, model=model)
    scenario = Scenario(Box((-1, -1), (1, 1)), target, (), (attacker,))
    gap = burgers_gap if model is BURGER else 0
    assert gap < robot_margins(scenario).arrival < gap + 0.03
    assert play_robots(scenario, "straight").reached == ["a"]


def test_a_roomy_target_has_to_be_entered():
    assert robot_margins(duel(IRIS, 5)).arrival < 1e-4


@pytest.mark.parametrize(
    ("position", "expected"), [((0.3, 0), False), ((0.24, 0), True), ((0.9, 0), True)]
)
def test_the_study_sees_bodies_and_walls_touch(arena, position, expected):
    scenario = arena([(BURGER, (0, 0))], [(BURGER, (0.5, 0))], Box((-1, -1), (1, 1)))
    state = State(0.0, np.zeros((1, 2)), np.array([position]), np.ones(1, bool), np.ones(1, bool))
    assert collided(scenario, [state]) == expected


def test_an_arena_without_attackers_is_refused():
    with pytest.raises(InputError, match="needs a defender and an attacker"):
        random_game(replace(duel(BURGER, 5), attackers=()), seed=0)


def test_a_simulator_reset_in_mid_game_is_an_error_and_not_a_wrong_score():
    scenario = duel(BURGER, 8)
    simulator = EmbeddedSimulator(scenario)

    def reset_once(frame):
        if frame.state.time > 0.1:
            simulator.reset()

    with pytest.raises(RunError, match="reset"):
        play(scenario, world=RobotWorld(scenario, simulator), observe=reset_once)


def test_a_sample_of_the_study_breaks_no_promise():
    arguments = ["promise", "--games", "20", "--seed", "5000", "--json"]
    printed = subprocess.check_output([sys.executable, "-m", "ra_bringup", *arguments])
    study = json.loads(printed)
    assert len({(trial["arena"], trial["attack"]) for trial in study["trials"]}) == 10
    assert (study["total"]["broken"], study["total"]["collided"]) == (0, 0)
    assert study["total"]["promised"] >= 0.6 * study["total"]["ideal"] > 0
