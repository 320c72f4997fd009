"""Drones in every wiring, right and wrong, and their operator. Most tests share one graph."""

import fcntl
import json
import os
import pty
import signal
import subprocess
import sys
import termios
from contextlib import ExitStack, closing
from itertools import groupby

import numpy as np
import pytest

from ra_bringup.graph import GraphOptions
from ra_core import load_scenario
from ra_ros.ticks import Phase

pytestmark = [pytest.mark.ros, pytest.mark.usefixtures("ros_environment")]

TRACKED = {
    "pose_source": "pose",
    "odom_topic": "{robot}/pose",
    "odom_origin": "offset",
    "command_frame": "world",
}
WIRING = {
    "own": {"odom_origin": "start"},
    "mav": {"driver": "mavros"},
    "seen": TRACKED,
    "odd": {"driver": "graph_strategies:Centimetres"},
}


def test_no_game_starts_in_a_wall_and_a_misnamed_section_is_warned_of(tmp_path):
    import graph_drones as g
    from graph_rig import Rig

    from ra_msgs.msg import Ready

    wall = {"box": {"min": [2, -1, 0], "max": [3, 1, 6]}}
    path = g.write_airfield(tmp_path, ["uav0"], ["uav1"], obstacles=[wall])
    file = g.write_parameters(tmp_path, wait_for=["probe"])
    sections = json.loads((tmp_path / file).read_text()) | {"refree": {"ros__parameters": {"a": 1}}}
    (tmp_path / file).write_text(json.dumps(sections))
    options = GraphOptions(sim="external", params_file=file, namespace="walled")
    with closing(Rig(path, options, tmp_path, only=["referee"])) as rig:
        drones = g.Drones(rig, {"uav0": g.Drone, "uav1": g.Drone})
        drones["uav1"].position[:2] = 2.3, 0
        ready = rig.node.create_publisher(Ready, "game/ready", 1)
        rig.chores.append(lambda: ready.publish(Ready(node="probe")))
        rig.until_warned("the section /refree", "did you mean referee?")
        rig.until_warned("uav1 is at (2.3, 0, 3), 0.30 m inside a wall")
        assert {tick.phase for tick in rig.heard["game/state"]} <= {Phase.WAITING}
        drones["uav1"].mend()
        rig.until(lambda: rig.tick.phase is Phase.PLAYING)


def test_the_keys_of_ra_run_play_two_games_and_the_miswired_one_fails(tmp_path):
    import graph_drones as g
    from graph_rig import Probe

    path = g.write_airfield(tmp_path, ["uav0"], ["uav1"])
    command = [sys.executable, "-m", "ra_bringup", "run", str(path), "--sim", "external", "--hold"]
    command += ["--params-file", g.write_parameters(tmp_path, **TRACKED), "--games", "2"]
    command += ["--namespace", "keys", "--out", str(tmp_path / "run")]
    keys, terminal = pty.openpty()
    settings, screen = termios.tcgetattr(terminal), tmp_path / "screen"
    with ExitStack() as stack:
        stack.callback(os.close, keys)
        stack.callback(os.close, terminal)
        probe = stack.enter_context(closing(Probe(load_scenario(path), namespace="keys")))
        run = subprocess.Popen(
            command,
            stdin=terminal,
            stdout=stack.enter_context(screen.open("w")),
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        stack.enter_context(run)
        stack.callback(run.kill)
        drones = probe.drones = g.Drones(probe, {"uav0": g.Tracked, "uav1": g.Tracked})

        def shown(words, times=1):
            probe.until(lambda: screen.read_text().count(words) >= times or run.poll() is not None)
            assert screen.read_text().count(words) >= times, screen.read_text()

        shown("all is ready")
        os.write(keys, b"\r")
        probe.play_for(0.5)
        os.write(keys, b" ")
        probe.until(lambda: probe.tick.phase is Phase.PAUSED and not drones["uav1"].command.any())
        os.write(keys, b"\r")
        shown("Captured 1 of 1")

        for drone in drones.values():  # Carried back, which their odometry does not notice.
            drone.zero += drone.start - drone.position
            drone.position, drone.velocity = drone.start.copy(), np.zeros(3)
        drones["uav1"].obey = lambda velocity: -velocity
        settle(probe)
        os.write(keys, b"m\r")
        shown("This game does not count")
        probe.until(lambda: run.poll() is not None)
        assert (run.returncode, termios.tcgetattr(terminal)) == (1, settings)
    assert "from its start" not in screen.read_text()
    first, second = (json.loads((tmp_path / f"run/result{n}.json").read_text()) for n in ("-1", ""))
    assert (first["captured"], first["promise_kept"]) == (["uav1"], True)
    assert (second["faults"][0]["robot"], second["promise_kept"]) == ("uav1", False)
    assert (tmp_path / "run/recording-1").is_dir()


@pytest.fixture(scope="module")
def running(ros_environment, tmp_path_factory):
    import graph_drones as g
    from graph_rig import Rig

    folder = tmp_path_factory.mktemp("airfield")
    makes = {"uav0": g.Drone, "own": g.FromStart, "mav": g.Mavros}
    makes |= {"uav1": g.Drone, "seen": g.Tracked, "odd": g.InCentimetres}
    path = g.write_airfield(folder, list(makes)[:3], list(makes)[3:])
    file = g.write_parameters(folder, robots=WIRING, result_file=str(folder / "result.json"))
    with closing(Rig(path, GraphOptions(sim="external", games=0, params_file=file), folder)) as rig:
        rig.drones, rig.folder = g.Drones(rig, makes), folder
        rig.until_warned("all is ready; to start, call referee/start")
        rig.until_warned("mav's model, iris", "use iris_px4")
        assert rig.tick.phase is Phase.WAITING, "a drone's driver holds the first game"
        yield rig


@pytest.fixture
def graph(running):
    ask(running, "reset")
    running.until(lambda: running.tick.phase is Phase.WAITING)
    running.until(lambda: not any(drone.command.any() for drone in running.drones.values()))
    for drone in running.drones.values():
        drone.mend()
    settle(running)
    running.warnings.clear()
    return running


def ask(graph, request):
    from std_srvs.srv import Trigger

    return graph.call(Trigger, f"referee/{request}")


def settle(graph, seconds=0.07):
    end = (graph.drones.time + seconds) * 1e9
    graph.until(lambda: graph.tick.stamp >= end)


def start(graph):
    answer = ask(graph, "start")
    assert answer.success, answer.message
    graph.until(lambda: graph.tick.phase is Phase.PLAYING)


def refusal(graph):
    settle(graph)
    answer = ask(graph, "start")
    assert not answer.success
    settle(graph, 0.03)
    assert graph.tick.phase is Phase.WAITING
    return answer.message


def truth(graph, what):
    return np.array([getattr(drone, what) for drone in graph.drones.values()])


def test_every_wiring_plays_a_true_game_and_the_next_is_held(graph):
    start(graph)
    graph.play_for(1.5)
    poses = graph.tick.poses
    assert poses.positions == pytest.approx(truth(graph, "position"), abs=0.07)
    assert poses.velocities == pytest.approx(truth(graph, "velocity"), abs=0.1)
    assert poses.headings == pytest.approx(truth(graph, "yaw"))
    graph.until(lambda: graph.tick.phase is Phase.WAITING)
    result = json.loads((graph.folder / "result-1.json").read_text())
    assert (result["finished"], result["faults"], result["promise_kept"]) == (True, [], True)
    assert result["outcomes"][0]["time"] == pytest.approx(3.4, abs=0.3)
    assert len(result["captured"]) == 3


def test_odometry_that_is_zero_at_each_start_starts_no_game(graph):
    for name in ("uav0", "uav1"):
        graph.drones[name].zero = graph.drones[name].start
    assert "uav0 and uav1 are 0.00 m apart" in refusal(graph)
    graph.until_warned("cannot start", "overlap", "set odom_origin to start, or to offset")
    graph.drones["uav0"].mend()
    assert "the position of uav1 is zero" in refusal(graph)


def test_odometry_from_the_start_in_the_worlds_axes_starts_no_game(graph):
    graph.drones["own"].axes = 0.0
    assert "own begins with a yaw of 1.57 rad" in (message := refusal(graph))
    assert "set odom_origin to offset" in message


def test_odometry_in_millimetres_starts_no_game(graph):
    graph.drones["uav1"].scale = 1000.0
    assert "uav1 is at (0, -5000, 3000)" in (message := refusal(graph))
    assert "millimetres" in message


def test_a_robot_that_stands_elsewhere_plays_with_a_warning(graph):
    graph.drones["uav1"].position[0] -= 2
    settle(graph)
    start(graph)
    graph.until_warned("uav1 is at (-2, -5, 3), 2 m from its start")


def blamed(graph, name):
    """The robot's fault, once it stands still and the referee's file has it."""

    graph.until(lambda: not graph.tick.poses.tracked[graph.names.index(name)])
    file = graph.folder / "result.json"
    [fault] = graph.until(lambda: file.exists() and json.loads(file.read_text())["faults"])
    graph.until_warned("referee", f"{name} is stopped", fault["cause"])
    assert fault["robot"] == name
    graph.until(lambda: not graph.drones[name].command.any())
    assert graph.tick.time < fault["time"] + 1
    return fault


@pytest.mark.parametrize(
    ("obey", "words"),
    [
        (lambda v: np.array([v[1], -v[0], v[2]]), "set command_frame to world"),
        (lambda v: v * [1, -1, 1], "turned or mirrored"),
        (lambda v: 2.5 * v, "units"),
    ],
    ids=["turned", "mirrored", "scaled"],
)
def test_a_robot_that_does_not_follow_its_commands_is_stopped_and_named(graph, obey, words):
    from graph_drones import STEP

    driven = []
    graph.drones["uav1"].obey = lambda velocity: driven.append(velocity.any()) or obey(velocity)
    start(graph)
    fault = blamed(graph, "uav1")
    assert words in fault["cause"]
    # A stall of the graph stops the robots, and the check then starts over.
    longest_drive = max(len(list(steps)) for moving, steps in groupby(driven) if moving)
    assert longest_drive * STEP < 1.1
    assert graph.drones["seen"].command.any(), "the others play on"


def test_a_robot_that_leaves_the_domain_is_stopped_and_named(graph):
    start(graph)
    graph.play_for(0.1)
    left_at = graph.tick.time
    graph.drones["odd"].position[0] = 10.0
    fault = blamed(graph, "odd")
    assert "outside the domain" in fault["cause"]
    assert fault["time"] - left_at < 0.5


def test_a_stop_holds_everyone_and_the_time_even_through_a_new_referee(graph):
    start(graph)
    graph.play_for(0.3)
    assert ask(graph, "stop").success
    graph.until(lambda: graph.tick.phase is Phase.PAUSED and not truth(graph, "command").any())
    stopped = graph.tick
    graph.until(lambda: graph.score.tick.phase is Phase.PAUSED)
    graph.signal("referee", signal.SIGKILL)
    graph.until(lambda: "referee" not in graph.processes.running)
    graph.start("referee")
    settle(graph, 0.5)
    graph.until(lambda: graph.tick.phase is Phase.PAUSED)
    assert (graph.tick.time, graph.tick.round) == (stopped.time, stopped.round)
    assert not truth(graph, "command").any()
    start(graph)
    assert graph.tick.time - stopped.time < 0.2
    graph.play_for(0.3)
    assert truth(graph, "command").any(axis=1).all()


def test_robots_that_were_carried_back_are_put_on_their_marks(graph):
    own, seen = graph.drones["own"], graph.drones["seen"]
    own.zero, own.axes, seen.zero = own.zero + np.array([2, 1, 0]), 0.4, seen.zero - 1
    settle(graph)
    assert ask(graph, "on_marks").message == "taken to be at their starts: own, mav, seen"
    settle(graph)
    start(graph)
    assert not ask(graph, "on_marks").success
    graph.play_for(1.2)
    assert graph.tick.poses.positions == pytest.approx(truth(graph, "position"), abs=0.07)
    assert graph.tick.poses.tracked.all()
