"""The referee's logic without ROS: odometry, clocks, and the course of a match."""

import math

import numpy as np
import pytest

from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario.state import Assignment
from ra_referee_node.clocks import OdometryClock, TopicClock, WallClock
from ra_referee_node.match import Match
from ra_referee_node.odometry import Tracker
from ra_referee_node.scorekeeper import news
from ra_ros.links import Link
from ra_ros.ticks import SECOND, Allocation, Phase

TICK = SECOND // 50


def motion(x, y, heading=0.0, forward=0.0):
    return (x, y, 0, 0, 0, math.sin(heading / 2), math.cos(heading / 2), forward, 0, 0, 0, 0, 0)


class Stadium:
    """A referee on the odometry's clock, with the steady clock in the test's hand."""

    def __init__(self, scenario, **wiring):
        self.problems, self.now = [], 0.0
        self.places = scenario.starts.copy()
        links = [Link(r.name, f"{r.name}/odom", "", **wiring) for r in scenario.robots]
        self.tracker = Tracker(scenario, links, 0.04, self.report)
        self.clock = OdometryClock(self.tracker, len(links), 0.01)
        self.match = Match(
            scenario, robot_margins(scenario), self.tracker, self.clock, ["node"], 0.15, self.report
        )

    def report(self, key, message):
        self.problems.append(message)

    def said(self, words):
        return any(words in problem for problem in self.problems)

    def step(self, stamp, silent=(), seconds=0.02):
        for robot, place in enumerate(self.places):
            if robot not in silent:
                self.tracker.hear(robot, stamp, motion(*place))
                self.clock.hear(robot, stamp)
        self.now += seconds
        return self.match.advance(self.now) or self.match.advance(self.now + 0.011)

    def start(self, stamp=100 * TICK, score=None):
        self.match.check_in("node", score)
        return self.step(stamp)


@pytest.fixture
def stadium(field):
    return Stadium(field)


def test_odometry_from_zero_starts_at_the_declared_pose(field):
    tracker = Stadium(field, odom_origin="start").tracker
    tracker.hear(2, 0, motion(1.0, 0.0, heading=0.2, forward=0.1))
    poses = tracker.poses(0)
    assert poses.positions[2] == pytest.approx([-1 + math.cos(1.5), math.sin(1.5)])
    assert poses.velocities[2] == pytest.approx([0.1 * math.cos(1.7), 0.1 * math.sin(1.7)])
    assert poses.headings[2] == pytest.approx(1.7)


def test_old_odometry_is_carried_forward_no_further_than_the_timeout(stadium):
    stadium.tracker.hear(0, 0, motion(0.0, 0.0, forward=1.0))
    fresh, stale = stadium.tracker.poses(TICK), stadium.tracker.poses(SECOND)
    assert (fresh.tracked[0], stale.tracked[0]) == (True, False)
    assert [fresh.positions[0, 0], stale.positions[0, 0]] == pytest.approx([0.02, 0.04], abs=1e-5)
    assert not stale.velocities.any()


@pytest.mark.parametrize("bad", [motion(math.nan, 0), motion(0, math.inf), (0.0,) * 13])
def test_invalid_odometry_is_not_used(stadium, bad):
    stadium.tracker.hear(0, 0, motion(1, 2))
    stadium.tracker.hear(0, TICK, bad)
    assert stadium.tracker.poses(TICK).positions[0] == pytest.approx([1, 2])
    assert stadium.said("d1's odometry on d1/odom is not valid")


def test_one_stamp_from_the_future_neither_moves_time_nor_shuts_the_robot_out(stadium):
    stadium.start()
    stadium.tracker.hear(0, 10_000 * TICK, motion(*stadium.places[0]))
    assert stadium.tracker.clock() == 100 * TICK
    assert stadium.step(101 * TICK).poses.tracked.all()


def test_no_game_starts_before_every_node_and_robot_is_there(field, stadium):
    assert stadium.step(TICK).phase is Phase.WAITING
    lacking = Stadium(field)
    lacking.match.check_in("node", None)
    ticks = [lacking.step(step * TICK, silent=[3], seconds=1) for step in range(6)]
    assert {tick.phase for tick in ticks} == {Phase.WAITING}
    assert lacking.said("a2's odometry on a2/odom is missing")
    first = lacking.step(6 * TICK)
    assert (first.phase, first.round, first.time) == (Phase.PLAYING, 1, 0)


def test_a_repeated_stamp_is_a_pause_and_not_a_tick(stadium):
    stadium.start()
    assert stadium.step(100 * TICK) is None
    assert stadium.step(100 * TICK, seconds=0.2).phase is Phase.PAUSED
    assert stadium.step(101 * TICK).time == 0.02


def rewind(stadium):
    old = stadium.match.keeper.score()
    for _ in range(3):
        stadium.step(0)
    assert stadium.said("jumped back by 2.02 s")
    return stadium.start(TICK, old)


def test_a_reset_does_not_keep_the_old_score(stadium):
    stadium.start()
    stadium.places[2] = stadium.places[0] + 0.3
    assert not stadium.step(101 * TICK).active[0]
    stadium.places[2] = [-1, 0]
    tick = rewind(stadium)
    assert (tick.round, tick.time, tick.active[0]) == (2, 0, True)


def test_a_clock_set_back_in_mid_game_does_not_restart_it(stadium):
    stadium.start()
    stadium.places[2] = stadium.places[0] + 0.3
    stadium.step(101 * TICK)
    tick = rewind(stadium)
    assert (tick.round, tick.time, tick.active[0]) == (1, 0.02, False)


def test_a_restarted_referee_waits_for_no_dead_robot_and_misses_no_capture(field, stadium):
    stadium.start()
    stadium.match.keeper.hear(Allocation(100 * TICK, 1, Assignment(np.array([0, 1]), {0: (0,)})))
    successor = Stadium(field)
    successor.places[2] = [-1, 4.5]  # it has driven through d1's reach
    successor.match.check_in("other", stadium.match.keeper.score())
    successor.step(199 * TICK, silent=[3])
    tick = successor.step(200 * TICK, silent=[3], seconds=1.1)
    result = successor.match.keeper.score().result
    assert (tick.phase, tick.time) == (Phase.PLAYING, 2.0)
    assert (result.captured, result.guaranteed_at_start) == (["a1", "a3"], 2)


def test_a_promise_broken_with_no_allocator_there_is_withdrawn(stadium):
    stadium.start()
    keeper, promise = stadium.match.keeper, Assignment(np.array([0, 1]), {0: (0,)})
    keeper.hear(Allocation(100 * TICK, 1, promise))
    before = keeper.score()
    for step, place in enumerate([(-4, 0), (-4, 6.5), (0, 6.5)], 101):
        stadium.places[2] = place
        stadium.step(step * TICK)
    [warning] = [line for line, bad in news(before, keeper.score()) if bad]
    assert "a1 is withdrawn: it reached the target" in warning


@pytest.mark.parametrize(
    ("rate", "ticks", "slow"), [(1000, 50, False), (50, 50, False), (10, 10, True)]
)
def test_the_clock_topic_ticks_at_50_hz_or_is_called_slow(rate, ticks, slow):
    problems = []
    clock = TopicClock(50.0, lambda key, message: problems.append(message))
    due = []
    for step in range(2 * rate):
        clock.hear(int(step / rate * 1e9))
        due.append(clock.tick(0.0))
    assert len(due) - due.count(None) == 2 * ticks
    assert bool(problems) == slow


def test_the_wall_clock_does_not_drift():
    time = [0]
    clock, stamps = WallClock(50.0, lambda: time[0]), []
    for _ in range(100):
        time[0] += round(clock.deadline(0.0) * SECOND) + 3_000_000
        stamps.append(clock.tick(0.0))
    assert set(np.diff(stamps)) == {TICK}
