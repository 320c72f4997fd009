"""Who waits for whom, and for how long."""

import numpy as np
import pytest

from ra_ros.health import Health
from ra_ros.roll import Roll
from ra_ros.ticks import Cadence, Phase, Poses, Tick
from ra_sim.pace import Pace


def test_an_answer_to_another_tick_does_not_count():
    roll = Roll(patience=1.0)
    roll.hear(0, 20)
    roll.call(20, [0, 1], now=0.0)
    roll.hear(1, 19)
    assert not roll.close(0.5)
    roll.hear(1, 20)
    assert roll.close(0.5)
    assert not roll.close(0.6)


def test_a_dead_peer_costs_one_wait_and_rejoins():
    roll = Roll(patience=1.0)
    roll.hear(0, 0)
    roll.call(1, [0], now=0.0)
    assert [roll.close(0.9), roll.close(1.0)] == [False, True]
    roll.hear(0, 0)
    roll.call(2, [0], now=1.0)
    assert roll.close(1.0)
    roll.hear(0, 2)
    roll.call(3, [0], now=1.0)
    assert not roll.close(1.0)


def test_new_ticks_do_not_put_off_the_deadline():
    roll = Roll(patience=1.0)
    roll.call(1, [0], now=0.0)
    roll.call(2, [0], now=0.9)
    assert roll.close(1.0)


def test_lockstep_waits_for_the_last_command_and_times_it():
    pace = Pace(0.02, speed=0.0, robots=[0, 1], patience=5.0)
    pace.stepped(7, now=1.0, playing=True)
    assert pace.hear(0, 7, now=1.5) is None
    assert not pace.due(3.0)
    assert pace.hear(1, 7, now=4.0) == 3.0
    assert pace.due(4.0)


@pytest.mark.parametrize(("speed", "patience"), [(1.0, 0.0), (0.0, 0.001)])
def test_a_game_with_no_commands_keeps_to_real_time(speed, patience):
    pace, now = Pace(0.02, speed, [0], patience), 0.0
    for stamp in range(500):
        pace.stepped(stamp, now, playing=True)
        now = max(now, pace.deadline) + 0.002
        assert pace.due(now)
    assert now == pytest.approx(10, abs=0.05)


def test_a_capture_does_not_wait_for_the_next_allocation():
    cadence, poses = Cadence(10.0), Poses(np.zeros((2, 2)), None, None, np.ones(2, bool))
    ticks = [Tick(k, Phase.PLAYING, 1, k * 0.02, poses, np.array([k < 7])) for k in range(16)]
    assert [tick.stamp for tick in ticks if cadence.due(tick)] == [0, 5, 7, 10, 15]


def test_a_lasting_problem_is_logged_once_and_then_forgotten():
    log, now = [], [0.0]
    health = Health(log.append, lambda: now[0])
    for now[0] in range(5):
        health.problem("key", f"for {now[0]} s")
    assert (log, health.problems) == (["for 0 s"], ["for 4 s"])
    now[0] = 10
    assert health.problems == []


def test_a_rate_that_has_fallen_to_zero_is_still_reported():
    now = [0.0]
    health = Health(print, lambda: now[0])
    for _ in range(4):
        with health.timing("work"):
            now[0] += 0.5
    assert health.figures()["work rate (Hz)"] == 2
    now[0] += 1
    figures = health.figures()
    assert (figures["work rate (Hz)"], figures["work time, median (ms)"]) == (0, 500)
