"""Nodes that freeze, die and come back, on one running graph with the embedded simulator."""

import signal
import time
from contextlib import closing

import numpy as np
import pytest

from ra_bringup.graph import GraphOptions
from ra_ros import links
from ra_ros.ticks import SECOND, Phase

pytestmark = pytest.mark.ros

DEFENDERS, ATTACKERS = ["d1", "d2"], ["a1", "a2"]
AFFECTED = {
    "referee": DEFENDERS + ATTACKERS,
    "coordinators": DEFENDERS,
    "defender_safety": DEFENDERS,
    "attackers": ATTACKERS,
    "attacker_safety": ATTACKERS,
}
FAULTS = {"frozen": signal.SIGSTOP, "killed": signal.SIGKILL}
# Whole numbers, where the nodes declare floats.
PARAMETERS = "/**: {ros__parameters: {patience: 1, rate: 50, allocation_rate: 10, speed: 2}}"


@pytest.fixture(scope="module")
def running(ros_environment, write_field, tmp_path_factory):
    from graph_rig import Rig

    folder = tmp_path_factory.mktemp("nodes")
    (folder / "parameters.yaml").write_text(PARAMETERS)
    options = GraphOptions(attack="straight", params_file=str(folder / "parameters.yaml"))
    with closing(Rig(write_field(500), options, folder)) as rig:
        rig.watch_robots()
        yield rig


@pytest.fixture
def graph(running):
    until_all_drive(running)
    running.warnings.clear()
    return running


def speed(graph, robot):
    return graph.last(f"{robot}/odom")[1]


def clock(graph):
    """The simulator's time. In lockstep it waits at a fault, so the odometry has time to come."""
    time.sleep(0.05)
    graph.pump()
    return graph.last("d1/odom")[0]


def until_all_drive(graph):
    graph.heard.clear()
    graph.until(lambda: min(speed(graph, robot) for robot in DEFENDERS + ATTACKERS) > 0.2)
    graph.until(lambda: graph.tick.phase is Phase.PLAYING and graph.assignment.guaranteed == 2)


def speeds_between(graph, robot, begin, end):
    graph.until(lambda: graph.last(f"{robot}/odom")[0] >= end)
    return [each for at, each in graph.heard[f"{robot}/odom"] if begin - 1e-6 <= at <= end]


def mend(graph, node, fault):
    graph.start(node) if fault == "killed" else graph.signal(node, signal.SIGCONT)


def test_topics_keep_50_and_10_hz_in_game_time(graph):
    from ra_msgs.msg import VelocityTargets
    from ra_ros.convert import to_stamp

    targets = links.TARGETS["defenders"]
    graph.watch(VelocityTargets, targets)
    graph.last(targets)
    graph.heard.clear()
    graph.play_for(3)
    stamps = {
        "state": [tick.stamp for tick in graph.heard[links.STATE]],
        "assignment": [each.stamp for each in graph.heard[links.ASSIGNMENT]],
        "coalition": [to_stamp(m.stamp) for m in graph.heard[targets] if list(m.opponents) == [0]],
        "command": [to_stamp(each.header.stamp) for each in graph.heard["d1/cmd_vel"]],
    }
    rates = {
        topic: (len(set(heard)) - 1) / np.ptp(heard) * SECOND for topic, heard in stamps.items()
    }
    expected = {"state": 50, "assignment": 10, "coalition": 50, "command": 50}
    assert rates == pytest.approx(expected, rel=0.04)


def test_each_attacker_has_a_coordinator_node(graph):
    wanted = {"coordinator_a1", "coordinator_a2", "coordinator_a3"}
    assert wanted <= set(graph.node.get_node_names())


def test_parameters_are_described_and_take_whole_numbers(graph):
    from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters

    names = graph.call(ListParameters, "referee/list_parameters").result.names
    ours = sorted(set(names) - {"use_sim_time", "start_type_description_service"})
    described = graph.call(DescribeParameters, "referee/describe_parameters", names=ours)
    assert {"rate", "robots.d1.odom_topic"} <= set(ours)
    assert all(each.description for each in described.descriptors)
    [rate] = graph.call(GetParameters, "referee/get_parameters", names=["rate"]).values
    assert rate.integer_value == 50


def test_diagnostics_give_rates_and_solve_times(graph):
    def figures():
        statuses = graph.heard["/diagnostics"]
        return {(s.name, pair.key): float(pair.value) for s in statuses for pair in s.values}

    wanted = [
        ("/referee", "state rate (Hz)"),
        ("/allocator", "allocation time, median (ms)"),
        ("/coordinators", "steering time, 99th percentile (ms)"),
        ("/defender_safety", "filter rate (Hz)"),
        ("/simulator", "odometry to command time, median (ms)"),
    ]
    graph.until(lambda: all(figures().get(key, 0) > 0 for key in wanted))


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("node", AFFECTED)
def test_robots_do_not_drive_on_without_their_node(graph, node, fault):
    before = graph.score
    graph.signal(node, FAULTS[fault])
    failed_at = clock(graph)
    try:
        for robot in DEFENDERS + ATTACKERS:
            speeds = speeds_between(graph, robot, failed_at + 0.3, failed_at + 0.5)
            assert max(speeds) < 0.01 if robot in AFFECTED[node] else max(speeds) > 0.1
    finally:
        mend(graph, node, fault)
    until_all_drive(graph)

    graph.until(lambda: graph.score.tick.stamp > (failed_at + 0.5) * SECOND)
    after = graph.score
    assert after.tick.round == before.tick.round
    assert after.tick.time - before.tick.time == pytest.approx(
        (after.tick.stamp - before.tick.stamp) / SECOND
    )
    assert after.result.outcomes == before.result.outcomes
    assert (after.result.captured, after.result.guaranteed_at_start) == (["a3"], 3)
    assert after.result.min_separation <= before.result.min_separation < 0.6


@pytest.mark.parametrize("fault", FAULTS)
def test_defenders_do_not_stop_with_the_allocator(graph, fault):
    before = graph.assignment
    graph.signal("allocator", FAULTS[fault])
    failed_at = clock(graph)
    try:
        graph.until_warned("coordinators", "the defenders keep their last one")
        for robot in DEFENDERS:
            assert np.median(speeds_between(graph, robot, failed_at, failed_at + 1)) > 0.2
    finally:
        mend(graph, "allocator", fault)
    until_all_drive(graph)
    assert graph.assignment.winning == before.winning
    assert not any("another referee" in line for line in graph.warnings)


def test_a_frozen_filter_is_named_and_so_is_its_return(graph):
    graph.signal("defender_safety", signal.SIGSTOP)
    try:
        graph.until_diagnosed("referee", "nothing from defender_safety")
    finally:
        graph.signal("defender_safety", signal.SIGCONT)
    graph.until_warned("referee: defender_safety is back")


def test_a_referee_that_was_frozen_blames_nobody_else(graph):
    graph.signal("referee", signal.SIGSTOP)
    time.sleep(4.5)  # longer than it lets another node be silent
    graph.signal("referee", signal.SIGCONT)
    graph.until_diagnosed("referee", "the referee itself stood still")
    until_all_drive(graph)
    assert [line for line in graph.warnings if "frozen or gone" in line] == []


def test_a_frozen_simulator_is_a_pause(graph):
    graph.signal("simulator", signal.SIGSTOP)
    try:
        graph.until_diagnosed("referee", "time stands still")
        assert graph.tick.phase is Phase.PAUSED
        assert graph.last("d1/cmd_vel").twist.linear.x == 0
    finally:
        graph.signal("simulator", signal.SIGCONT)
    until_all_drive(graph)


def test_time_does_not_pass_in_a_pause(graph):
    from std_srvs.srv import SetBool

    graph.call(SetBool, "simulator/pause", data=True)
    graph.until(lambda: graph.tick.phase is Phase.PAUSED)
    paused = graph.tick
    graph.until_diagnosed("referee", "time stands still")
    assert clock(graph) == paused.stamp / SECOND
    graph.call(SetBool, "simulator/pause", data=False)
    until_all_drive(graph)
    assert graph.tick.round == paused.round


def test_the_operator_stops_a_simulated_game_too(graph):
    from std_srvs.srv import Trigger

    graph.call(Trigger, "referee/stop")
    graph.until(lambda: max(speed(graph, robot) for robot in DEFENDERS + ATTACKERS) == 0)
    stopped = graph.tick
    assert stopped.phase is Phase.PAUSED
    assert graph.call(Trigger, "referee/start").success
    until_all_drive(graph)
    assert graph.tick.round == stopped.round


@pytest.mark.parametrize("cause", ["reset", "restart"])
def test_robots_put_back_at_their_starts_begin_a_new_round(graph, cause):
    from std_srvs.srv import Trigger

    graph.play_for(1)
    before = graph.tick
    if cause == "reset":
        graph.call(Trigger, "simulator/reset")
    else:
        graph.signal("simulator", signal.SIGKILL)
        graph.start("simulator")
    graph.until_warned("referee", "jumped back")
    graph.until(lambda: graph.tick.round == before.round + 1)
    first = next(tick for tick in graph.heard[links.STATE] if tick.round > before.round)
    assert first.time == 0
    assert first.poses.positions == pytest.approx(graph.scenario.starts, abs=0.03)
    until_all_drive(graph)
    graph.until(lambda: graph.score.result.guaranteed_at_start == 3)
