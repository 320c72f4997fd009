"""`sim=external`: every form of wiring, and faulty robots, clocks and peers, on one graph."""

import copy
import itertools
import json
import math
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from ra_bringup.graph import GraphOptions, run_graph
from ra_core import load_scenario
from ra_ros.ticks import Phase

pytestmark = pytest.mark.ros

DRIVERS = ["d1", "d2", "a1", "a2"]


def options_with(folder, **parameters):
    from graph_fleet import WIRING

    file = folder / "parameters.yaml"
    file.write_text(json.dumps({"/**": {"ros__parameters": WIRING | parameters}}))
    return GraphOptions(sim="external", attack="straight", params_file=str(file))


def test_robots_on_the_wall_clock_play_to_the_end(ros_environment, write_field, tmp_path):
    from graph_fleet import Fleet
    from graph_rig import Probe

    path = write_field(1.5)
    probe = Probe(load_scenario(path))
    fleet = Fleet(probe, own_clock=False)
    with ThreadPoolExecutor() as pool:
        game = pool.submit(run_graph, path, options_with(tmp_path, start_timeout=170))
        probe.until(game.done)
    assert game.result().captured == ["a1", "a2", "a3"]
    probe.until(lambda: max(map(fleet.speed, DRIVERS)) == 0)
    assert not fleet.commands.any()
    probe.close()


@pytest.fixture(scope="module")
def running(ros_environment, write_field, tmp_path_factory):
    from graph_fleet import Fleet
    from graph_rig import Rig

    folder = tmp_path_factory.mktemp("external")
    options = options_with(folder, use_sim_time=True, lockstep=True, patience=1.0)
    with closing(Rig(write_field(100), options, folder)) as rig:
        rig.fleet = Fleet(rig, own_clock=True)
        yield rig


@pytest.fixture
def graph(running):
    until_all_drive(running)
    running.warnings.clear()
    yield running
    running.fleet.tamper.clear()


def until_all_drive(graph):
    graph.until(lambda: min(map(graph.fleet.speed, DRIVERS)) > 0.15)
    graph.until(lambda: graph.tick.phase is Phase.PLAYING and graph.tick.poses.tracked.all())


def run_for(graph, seconds):
    end = graph.fleet.time + seconds - 1e-6
    graph.until(lambda: graph.fleet.time >= end)


def test_every_form_of_odometry_comes_out_in_the_world_frame(graph):
    graph.play_for(1)
    poses, truth = graph.tick.poses, graph.fleet.simulator.observe()
    assert poses.positions == pytest.approx(graph.fleet.positions, abs=0.03)
    assert poses.velocities == pytest.approx(truth.velocities[:, :2], abs=0.03)
    assert np.exp(1j * poses.headings) == pytest.approx(np.exp(1j * truth.headings), abs=0.1)


def restamped(message, seconds):
    message.header.stamp.sec += seconds
    return message


def not_a_number(message):
    message.pose.pose.position.x = math.nan
    return message


def stuck():
    first = []
    return lambda message: first.append(message) or first[0]


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda message: None, "is stale"),
        (stuck(), "repeats its stamp"),
        (not_a_number, "NaN"),
        (lambda message: restamped(message, 60), "ahead"),
    ],
    ids=["missing", "stuck", "NaN", "ahead"],
)
def test_a_robot_with_bad_odometry_does_not_drive_on(graph, tamper, words):
    graph.fleet.tamper["a1"] = tamper
    run_for(graph, 0.3)
    assert not graph.fleet.commands[2].any()
    assert graph.fleet.speed("a2") > 0.1
    assert np.isfinite(graph.tick.poses.positions).all()
    graph.until_diagnosed("referee", "a1's odometry", words)


def test_a_turn_rate_that_no_robot_has_is_not_extrapolated(graph):
    """TurtleBot3's driver before 2.3.7 sends one as its yaw passes π."""
    from rclpy.duration import Duration
    from rclpy.time import Time

    def wrapped(message):
        message.twist.twist.angular.z = 125.0
        message.header.stamp = (
            Time.from_msg(message.header.stamp) - Duration(seconds=0.02)
        ).to_msg()
        return message

    graph.fleet.tamper["a2"] = wrapped
    graph.until_warned("a2's odometry", "125 rad/s")
    graph.play_for(0.2)
    truth = graph.fleet.simulator.observe().headings[3]
    assert np.exp(1j * graph.tick.poses.headings[3]) == pytest.approx(np.exp(1j * truth), abs=0.1)


def test_late_odometry_is_not_taken_for_fresh(graph):
    queue = []
    graph.fleet.tamper["a2"] = lambda new: queue.append(new) or (len(queue) > 25 and queue.pop(0))
    graph.until_diagnosed("referee", "a2's odometry", "s late")
    assert graph.fleet.speed("a2") == 0


def test_odometry_out_of_order_does_not_move_a_robot_back(graph):
    turns = itertools.cycle([False, False, True])

    def every_third_is_old(message):
        old = restamped(copy.deepcopy(message), -5)
        old.pose.pose.position.y -= 1.0
        return old if next(turns) else message

    graph.heard.clear()
    graph.fleet.tamper["a2"] = every_third_is_old
    graph.until_warned("a2's odometry", "out of order")
    graph.play_for(0.5)
    ticks = graph.heard["game/state"]
    assert all(tick.poses.tracked.all() for tick in ticks)
    assert np.diff([tick.poses.positions[3, 1] for tick in ticks]).min() > -0.01


def test_a_defender_that_drops_out_is_replaced_and_avoided(graph):
    fleet = graph.fleet
    graph.until(lambda: graph.assignment.guaranteed == 2)
    lost = int(graph.assignment.attacker_of[0])
    other = 1 - lost
    # The other attacker is caught first, which frees d2 to take over.
    fleet.pushes[2 + other] += fleet.positions[1] + [0.4, 0.3] - fleet.positions[2 + other]
    graph.until(lambda: not graph.tick.active[other])
    fleet.tamper["d1"] = lambda message: None
    graph.until(lambda: graph.assignment.winning == {lost: (1,)})

    # Now d1 stands squarely in d2's way.
    ahead = fleet.simulator.observe().velocities[1, :2] / 0.22
    del fleet.tamper["d1"]
    fleet.pushes[0] += fleet.positions[1] + 0.9 * ahead - fleet.positions[0]
    run_for(graph, 0.04)
    fleet.tamper["d1"] = lambda message: None
    gaps = []

    def has_passed():
        offset = fleet.positions[1] - fleet.positions[0]
        gaps.append(np.linalg.norm(offset))
        return offset @ ahead > 0.3

    graph.until(has_passed)
    assert min(gaps) > 0.2
    reset(graph)


def reset(graph):
    before = graph.tick.round
    graph.fleet.tamper.clear()
    graph.fleet.pushes[:] = 0
    graph.fleet.simulator.reset()
    graph.until(lambda: graph.tick.round == before + 1)


def test_a_lost_promise_is_logged_and_in_the_result(graph):
    graph.until(lambda: graph.assignment.guaranteed == 2)
    lost, known = graph.assignment.attacker_of[0], len(graph.score.result.withdrawn)
    graph.fleet.tamper["d1"] = lambda message: None
    graph.until(lambda: not graph.tick.poses.tracked[0])
    noticed = next(t for t in reversed(graph.heard["game/state"]) if t.poses.tracked[0]).time
    graph.until_warned("referee", "withdrawn: d1 dropped out")
    [withdrawal] = graph.until(lambda: graph.score.result.withdrawn[known:])
    assert (withdrawal.attacker, withdrawal.cause) == (lost, "d1 dropped out")
    assert withdrawal.time - noticed < 0.1


def test_a_restarted_allocator_has_not_forgotten_what_it_promised(graph):
    graph.until(lambda: graph.score.allocation.assignment.guaranteed == 2)
    known = len(graph.score.result.withdrawn)
    graph.signal("allocator", signal.SIGKILL)
    graph.fleet.tamper["d2"] = lambda message: None
    graph.until(lambda: "allocator" not in graph.processes.running)
    graph.start("allocator")
    [withdrawal] = graph.until(lambda: graph.score.result.withdrawn[known:])
    assert withdrawal.cause == "d2 dropped out"


def test_a_robot_pushed_outside_the_domain_comes_back(graph):
    graph.fleet.pushes[2, 0] += -5.2 - graph.fleet.positions[2, 0]
    graph.until(lambda: graph.fleet.positions[2, 0] > -4.9)


def test_robots_pushed_together_come_apart(graph):
    fleet = graph.fleet
    fleet.pushes[2] += fleet.positions[3] + [0.12, 0] - fleet.positions[2]
    graph.until(lambda: np.linalg.norm(fleet.positions[2] - fleet.positions[3]) > 0.25)


@pytest.mark.parametrize("silent", [True, False], ids=["stops", "repeats its stamp"])
def test_time_that_stands_still_stops_the_robots(graph, silent):
    graph.fleet.paused, graph.fleet.silent = True, silent
    graph.until_diagnosed("referee", "time stands still", "/clock")
    graph.until(lambda: graph.tick.phase is Phase.PAUSED and not graph.fleet.commands.any())
    graph.fleet.paused = graph.fleet.silent = False


def test_a_clock_set_back_does_not_wipe_the_score(graph):
    graph.fleet.pushes[2, 1] += 10
    graph.play_for(0.6)
    before = graph.score
    graph.fleet.epoch -= 50
    graph.until_warned("/clock jumped back by")
    graph.until(lambda: graph.score.tick.stamp < before.tick.stamp)
    assert graph.score.tick.round == before.tick.round
    assert 0 <= graph.score.tick.time - before.tick.time < 3
    assert graph.score.result.outcomes == before.result.outcomes


def test_a_reset_begins_a_new_round(graph):
    reset(graph)
    assert graph.tick.time < 1


def test_a_drive_with_no_timeout_is_stopped_when_its_filter_freezes(graph):
    graph.signal("defender_safety", signal.SIGSTOP)
    try:
        graph.until_warned("deadman", "the commands have ceased: stopping d2")
        graph.until(lambda: not graph.fleet.commands[:2].any())
    finally:
        graph.signal("defender_safety", signal.SIGCONT)


def test_a_slow_clock_is_named(graph):
    graph.fleet.clock_every = 5
    graph.until_warned("/clock ticks at 10 Hz, too slow for 50 Hz", "publish_rate")
    graph.fleet.clock_every = 1


def test_mismatched_peers_are_named(graph):
    from geometry_msgs.msg import Twist, TwistStamped
    from graph_rig import Probe

    from ra_ros import qos

    stranger = Probe(graph.scenario)
    stranger.node.create_subscription(TwistStamped, "/tb3/drive", lambda _: None, 1)
    stranger.node.create_subscription(Twist, "/d2/cmd_vel", lambda _: None, 1)
    stranger.node.create_subscription(Twist, "/a2/cmd_vel", lambda _: None, qos.latched())
    graph.until_warned("/tb3/drive", "expects geometry_msgs/msg/TwistStamped", "stamped to true")
    graph.until_warned("/d2/cmd_vel", "expects geometry_msgs/msg/Twist,", "stamped to false")
    graph.until_warned("QoS mismatch on /a2/cmd_vel", "transient local")
    stranger.close()


def test_a_second_game_in_the_namespace_is_named(graph):
    from ra_msgs.msg import Score
    from ra_ros.convert import Converter

    rival = graph.node.create_publisher(Score, "game/score", 1)
    score = Converter(graph.scenario).from_score(graph.score)
    graph.chores.append(lambda: rival.publish(score))
    graph.until_warned("another referee", "its own namespace")
    graph.chores.pop()
