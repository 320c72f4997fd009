"""gzserver as a process: its clock, its own pause and reset, and its end."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from ra_bringup.cli.options import load
from ra_core.errors import RunError
from ra_core.scenario.models import TICK
from ra_gazebo.install import find_gazebo
from ra_sim.gazebo import programs

pytestmark = pytest.mark.gazebo

AHEAD = np.array([[0.2, 0, 0, 0]])
OWNER = """
import sys
from ra_bringup.cli.options import load
from ra_sim.simulator import open_simulator
gazebo = open_simulator("gazebo", load("indoor"))
print("ready", flush=True)
sys.stdin.read()
"""


def server_of(parent=None):
    (server,) = [each for each in psutil.Process(parent).children() if "gzserver" in each.name()]
    return server


def gz(*words):
    """Start Gazebo's own command line on this test's server. It does what gzclient's buttons do."""
    command, env = find_gazebo().command("gz", *words), server_of().environ()
    return subprocess.Popen(command, env=env, cwd=tempfile.gettempdir())


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_lockstep_waits_and_two_runs_do_not_meet(arena, start):
    one, other = start(arena(d=(0, 0))), start(arena(d=(1, 1)))
    for _ in range(50):
        moved = one.step(AHEAD)
    waited = other.step(0 * AHEAD)
    assert (moved.time, waited.time) == pytest.approx((1, TICK))
    assert moved.positions[0, :2] == pytest.approx((0.18, 0), abs=0.002)
    assert waited.positions[0, :2] == pytest.approx((1, 1), abs=0.002)


def test_free_running_goes_on_without_us_and_stops_the_robot(arena, start):
    gazebo = start(arena(d=(0, 0)), lockstep=False)
    until(lambda: gazebo.step(AHEAD).velocities[0, 0] > 0.1)
    before = gazebo.observe()
    time.sleep(2)
    after = gazebo.step(0 * AHEAD)
    assert after.time - before.time > 0.4
    assert after.positions[0, 0] - before.positions[0, 0] < 0.05


def test_pause_holds_a_free_running_gazebo(arena, start):
    gazebo = start(arena(d=(0, 0)), lockstep=False)
    before = gazebo.step(AHEAD).time
    gazebo.pause()
    time.sleep(2)
    assert 0 < gazebo.step(AHEAD).time - before < 1


@pytest.mark.parametrize("lockstep", [True, False])
def test_gazebos_own_pause_neither_hangs_nor_ends_the_run(lockstep, arena, start):
    gazebo = start(arena(d=(0, 0)), lockstep=lockstep)
    with gz("world", "--pause", "1"):
        until(lambda: gazebo.observe().time == gazebo.step(0 * AHEAD).time)
    paused_at = gazebo.observe().time
    assert gazebo.step(AHEAD).time == paused_at
    with gz("world", "--multi-step", "4"):
        until(lambda: gazebo.step(AHEAD).time > paused_at)
    assert gazebo.step(AHEAD).time == pytest.approx(paused_at + TICK)
    with gz("world", "--pause", "0"):
        until(lambda: gazebo.step(AHEAD).positions[0, 0] > 0.05)


@pytest.mark.parametrize("kind", ["--reset-all", "--reset-models"])
def test_gazebos_own_reset_does_not_leave_an_iris_on_the_ground(kind, arena, start):
    gazebo = start(arena(d=(0, 0, 2)), lockstep=False)
    until(lambda: gazebo.step(AHEAD).positions[0, 0] > 0.05)
    with gz("world", kind):
        until(lambda: gazebo.step(AHEAD).time == 0)
    assert gazebo.observe().positions[0] == pytest.approx((0, 0, 2), abs=0.002)


def test_closing_leaves_no_process_and_no_folder(arena, start):
    gazebo = start(arena(d=(0, 0)))
    server = server_of()
    family, folder = [server, *server.children()], server.environ()["HOME"]
    gazebo.close()
    until(lambda: all(map(gone, family)) and not os.path.lexists(folder))


def test_gzserver_does_not_outlive_a_killed_run():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", OWNER], **pipes) as run:
        assert run.stdout.readline() == b"ready\n"
        server = server_of(run.pid)
        family, folder = [server, *server.children()], server.environ()["HOME"]
        server.suspend()  # so that it cannot end by itself
        run.kill()
    until(lambda: all(map(gone, family)) and not os.path.lexists(folder))


def test_crashed_gzserver_is_an_error_and_not_a_hang(arena, start):
    gazebo = start(arena(d=(0, 0)))
    server_of().kill()
    with pytest.raises(RunError, match="Gazebo ended"):
        until(lambda: gazebo.step(AHEAD) is None)


def test_gzserver_started_by_a_launch_file_is_joined_and_ends_with_the_run(start):
    gazebo, world = find_gazebo(), Path(__file__).parents[2] / "worlds/indoor.world"
    folder = Path(tempfile.mkdtemp())
    words = ["gzserver", str(shutil.copy(world, folder))]
    with programs.running(gazebo, words, programs.environment(gazebo, folder), folder) as server:
        simulator = start(load("indoor"), socket=folder / programs.SOCKET)
        assert simulator.step(np.zeros((8, 4))).time == TICK
        simulator.close()
        assert server.wait(60) == 0
