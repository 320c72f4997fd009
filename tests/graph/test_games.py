"""Whole games through `run_graph`: how they end, and that nothing outlives them."""

import contextlib
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from ra_bringup.bundled import scenario_path
from ra_bringup.graph import GraphOptions, run_graph
from ra_core import InputError, RunError, load_scenario, play
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator

pytestmark = [pytest.mark.ros, pytest.mark.usefixtures("ros_environment")]


def in_process(path, **choices):
    scenario = load_scenario(path)
    world = RobotWorld(scenario, open_simulator("embedded", scenario))
    return play(scenario, world=world, **choices)


def assert_same_game(result, reference):
    assert result.guaranteed_at_start == reference.guaranteed_at_start
    for ours, theirs in zip(result.outcomes, reference.outcomes, strict=True):
        assert (ours.attacker, ours.defender) == (theirs.attacker, theirs.defender)
        assert ours.time == pytest.approx(theirs.time, abs=0.1)


@pytest.mark.parametrize("name", ["indoor", "outdoor"])
def test_two_games_side_by_side_each_give_the_papers_outcome(name):
    path, captures = scenario_path(name), {"optimal": 4, "straight": 5}
    with ThreadPoolExecutor() as pool:
        # The fixture fixes the domain, so only their namespaces keep the two apart.
        games = {
            attack: pool.submit(run_graph, path, GraphOptions(attack=attack, namespace=attack))
            for attack in captures
        }
    for attack, game in games.items():
        result = game.result()
        assert len(result.captured) == captures[attack]
        assert result.min_separation >= 2 * result.scenario.robots[0].model.safety_radius
        assert_same_game(result, in_process(path, attack=attack))


@pytest.mark.parametrize(
    "choices",
    [
        {"attack": "graph_strategies:north", "allocator": "graph_strategies:crosswise"},
        {"attack": "random", "seed": 3, "defence": "graph_strategies:south"},
    ],
    ids=["attack and allocator", "defence"],
)
def test_strategies_of_ones_own_play_as_in_process(write_field, choices):
    path = write_field(2, time_limit=8)
    result, reference = run_graph(path, GraphOptions(**choices)), in_process(path, **choices)
    assert_same_game(result, reference)
    assert result.min_separation == pytest.approx(reference.min_separation, abs=0.01)


@pytest.mark.parametrize(("team", "reached"), [("defenders", ["a1"]), ("attackers", [])])
def test_a_team_of_none_does_not_hang_the_graph(write_field, team, reached):
    runner = {"name": "a1", "position": [0, 3.8], "max_speed": 0.22}
    result = run_graph(write_field(2, **{"attackers": [runner], team: []}))
    assert (result.reached, result.captured) == (reached, [])


def nodes_of(process):
    return {
        word.removeprefix("__node:="): child
        for child in process.children()
        if child.status() != psutil.STATUS_ZOMBIE
        for word in child.cmdline()
        if word.startswith("__node:=")
    }


def test_a_killed_referee_is_restarted_and_the_game_ends(write_field):
    victims, log = [], []

    def kill_once(so_far):
        if so_far.guaranteed_at_start and not victims:
            victims.append(nodes_of(psutil.Process())["referee"])
            victims[0].kill()

    burger = {"position": [-1, 0], "max_speed": 0.22, "model": "turtlebot3_burger"}
    names = {"attackers": [{"name": "7 Süd-<b>", **burger}]}
    options = GraphOptions(allocator="exact", speed=3)
    result = run_graph(write_field(3, **names), options, kill_once, log.append)
    assert any("referee: the node has ended (Killed)" in line for line in log)
    assert (result.captured, result.guaranteed_at_start) == (["7 Süd-<b>"], 1)


def test_a_failing_strategy_ends_the_run_with_its_message(write_field, tmp_path):
    with pytest.raises(RunError, match=r"attackers node failed: .*has a bug .*attackers\.log"):
        run_graph(write_field(2), GraphOptions(attack="graph_strategies:broken", out=str(tmp_path)))
    assert "graph_strategies.py" in (tmp_path / "logs/attackers.log").read_text()
    assert not nodes_of(psutil.Process())


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("robots: {d1: {odom_topik: a}}", "robots.d1.odom_topic"), ("odom_topik: a", "odom_topic")],
)
def test_a_misspelt_parameter_is_not_ignored(write_field, tmp_path, typed, meant):
    file = tmp_path / "parameters.yaml"
    file.write_text(f"/**: {{ros__parameters: {{{typed}}}}}")
    with pytest.raises(InputError, match=f"odom_topik.* did you mean {meant}"):
        run_graph(write_field(2), GraphOptions(params_file=str(file)))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_no_robot_drives_on_and_no_process_is_left(write_field, tmp_path, number):
    from graph_fleet import WIRING, Fleet
    from graph_rig import Probe

    path, parameters = write_field(100), tmp_path / "parameters.yaml"
    parameters.write_text(str({"/**": {"ros__parameters": WIRING}}))
    command = [sys.executable, "-m", "ra_bringup", "run", str(path), "--sim", "external"]
    command += ["--params-file", str(parameters), "--out", str(tmp_path / "run")]
    with contextlib.ExitStack() as stack:
        probe = stack.enter_context(contextlib.closing(Probe(load_scenario(path))))
        run = stack.enter_context(subprocess.Popen(command))
        stack.callback(run.kill)
        fleet = Fleet(probe, own_clock=False)
        probe.until(lambda: run.poll() is not None or fleet.commands[:4, 0].all())
        children = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(number)
        probe.until(lambda: run.poll() is not None)
        if number == signal.SIGINT:
            assert run.returncode == 130
            assert not any(map(alive, children))
        probe.until(lambda: not any(map(alive, children)))
        # A real robot would hold its last command for ever.
        probe.until(lambda: not fleet.commands.any())
    assert len(children) >= 7


def alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_the_benchmark_reads_its_figures_off_the_graph():
    from ra_bringup.graph.bench import measure, ranks

    figures = measure(ranks(2, time_limit=3.5))
    assert 0 < figures.median <= figures.p99
    assert min(figures.real_time_factor, figures.command_rate, figures.allocation_rate) > 0
