"""The server as a process: its clock, its own pause and reset, and its end."""

import os
import select
import shutil
import socket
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
from ra_sim.gazebo import link, programs

pytestmark = pytest.mark.gazebo

AHEAD = np.array([[0.2, 0, 0, 0]])
# What each button of the window does, in the words of each Gazebo's own command line.
BUTTONS = {
    "pause": {"classic": "--pause 1", "harmonic": "pause: true"},
    "step": {"classic": "--multi-step 4", "harmonic": "pause: true, multi_step: 4"},
    "play": {"classic": "--pause 0", "harmonic": "pause: false"},
    "reset": {"classic": "--reset-all", "harmonic": "reset: {all: true}"},
    "reset poses": {"classic": "--reset-models"},
}
CONTROL = (
    "service --service /world/default/control --timeout 60000 "
    "--reqtype gz.msgs.WorldControl --reptype gz.msgs.Boolean --req"
)
OWNER = """
import sys
from ra_bringup.cli.options import load
from ra_sim.simulator import open_simulator
gazebo = open_simulator(sys.argv[1], load("indoor"))
print("ready", flush=True)
sys.stdin.read()
"""


def is_server(process):
    return not gone(process) and "RA_GAZEBO_SOCKET" in process.environ()


def server_of(parent=None):
    (server,) = [each for each in psutil.Process(parent).children() if is_server(each)]
    return server


@pytest.fixture
def press(each_gazebo):
    """Starts Gazebo's own command line on this test's server."""

    def press(button):
        order = BUTTONS[button][each_gazebo]
        words = ["world", *order.split()] if each_gazebo == "classic" else [*CONTROL.split(), order]
        command = find_gazebo(each_gazebo).command("gz", *words)
        return subprocess.Popen(command, env=server_of().environ(), cwd=tempfile.gettempdir())

    return press


def garbled(path):
    path.write_text("<sdf")
    return path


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
def test_gazebos_own_pause_neither_hangs_nor_ends_the_run(lockstep, arena, start, press):
    gazebo = start(arena(d=(0, 0)), lockstep=lockstep)
    with press("pause"):
        until(lambda: gazebo.observe().time == gazebo.step(0 * AHEAD).time)
    paused_at = gazebo.observe().time
    assert gazebo.step(AHEAD).time == paused_at
    with press("step"):
        until(lambda: gazebo.step(AHEAD).time > paused_at)
    assert gazebo.step(AHEAD).time == pytest.approx(paused_at + TICK)
    with press("play"):
        until(lambda: gazebo.step(AHEAD).positions[0, 0] > 0.05)


@pytest.mark.parametrize("kind", ["reset", "reset poses"])
def test_gazebos_own_reset_does_not_leave_an_iris_on_the_ground(
    kind, each_gazebo, arena, start, press
):
    if each_gazebo not in BUTTONS[kind]:
        pytest.skip("Harmonic has no such reset")
    gazebo = start(arena(d=(0, 0, 2)), lockstep=False)
    until(lambda: gazebo.step(AHEAD).positions[0, 0] > 0.05)
    with press(kind):
        until(lambda: gazebo.step(AHEAD).time == 0)
    assert gazebo.observe().positions[0] == pytest.approx((0, 0, 2), abs=0.002)


def test_closing_leaves_no_process_and_no_folder(arena, start):
    gazebo = start(arena(d=(0, 0)))
    server = server_of()
    family, folder = [server, *server.children()], server.environ()["HOME"]
    gazebo.close()
    until(lambda: all(map(gone, family)) and not os.path.lexists(folder))


def test_server_does_not_outlive_a_killed_run(each_gazebo):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", OWNER, each_gazebo], **pipes) as run:
        assert run.stdout.readline() == b"ready\n"
        server = server_of(run.pid)
        family, folder = [server, *server.children()], server.environ()["HOME"]
        server.suspend()  # so that it cannot end by itself
        run.kill()
    until(lambda: all(map(gone, family)) and not os.path.lexists(folder))


def test_crashed_server_is_an_error_and_not_a_hang(arena, start):
    gazebo = start(arena(d=(0, 0)))
    server_of().kill()
    with pytest.raises(RunError, match="Gazebo ended"):
        until(lambda: gazebo.step(AHEAD) is None)


@pytest.mark.parametrize("paused", [False, True])
def test_hung_server_is_an_error_but_a_long_pause_is_not(paused, arena, start, press, monkeypatch):
    gazebo = start(arena(d=(0, 0)))
    if paused:
        with press("pause"):
            until(lambda: gazebo.observe().time == gazebo.step(AHEAD).time)
    monkeypatch.setattr(link, "PATIENCE", 2.0)
    for _ in range(25):  # longer than that, if paused
        gazebo.step(AHEAD)
    server_of().suspend()
    with pytest.raises(RunError, match="Gazebo has not answered for 2 s"):
        until(lambda: gazebo.step(AHEAD) is None)


def test_server_that_does_not_start_is_quoted(arena, start, monkeypatch):
    monkeypatch.setattr(
        "ra_sim.gazebo.server.write_world", lambda _, path, *form, **how: garbled(path)
    )
    monkeypatch.setattr(link, "PATIENCE", 5.0)
    with pytest.raises(RunError, match=r"(?s)Gazebo did not start.*It said:.*(XML|SDF)"):
        start(arena(d=(0, 0)))


def test_server_is_shown_no_screen_and_hears_no_other_host(arena, start, monkeypatch):
    monkeypatch.setenv("DISPLAY", ":4711")
    start(arena(d=(0, 0)))
    assert not server_of().environ()["DISPLAY"]
    sockets = server_of().net_connections("tcp")
    listening = [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN]
    assert listening
    # Classic cannot be kept from listening everywhere, but it hangs up on all but 127.0.0.1.
    for port in (port for address, port in listening if address != "127.0.0.1"):
        with socket.create_connection(("127.0.0.1", port), 30, ("127.0.0.2", 0)) as stranger:
            assert stranger.recv(1) == b""


@pytest.mark.harmonic
def test_model_library_is_out_of_reach(tmp_path):
    gazebo = find_gazebo("harmonic")
    with socket.create_server(("127.0.0.1", 0)) as library:
        model = f"http://127.0.0.1:{library.getsockname()[1]}/1.0/someone/models/box"
        command = gazebo.command("gz", "fuel", "download", "--url", model)
        env = {**os.environ, **programs.environment(gazebo, tmp_path), "HOME": str(tmp_path)}
        done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
        assert "Download failed" in done.stdout
        assert not select.select([library], [], [], 0)[0]


def test_server_started_by_a_launch_file_is_joined_and_ends_with_the_run(each_gazebo, start):
    gazebo, folder = find_gazebo(each_gazebo), Path(tempfile.mkdtemp())
    world = {"classic": "indoor.world", "harmonic": "indoor.sdf"}[each_gazebo]
    words = gazebo.server(shutil.copy(Path(__file__).parents[2] / "worlds" / world, folder))
    with programs.running(gazebo, words, programs.environment(gazebo, folder), folder) as server:
        simulator = start(load("indoor"), socket=folder / programs.SOCKET)
        assert simulator.step(np.zeros((8, 4))).time == TICK
        simulator.close()
        assert server.wait(60) == 0
