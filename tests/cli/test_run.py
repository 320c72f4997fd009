import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ra_bringup.run_folder import run_folder
from ra_core import load_scenario, play

FILES = {"scenario.yaml", "result.json", "recording", "replay.html"}


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_words_say_who_was_captured_by_whom_and_the_promise(ra):
    done = ra("run duel.yaml --sim ideal")
    assert done.returncode == 0
    assert "near reached the target at 0.5 s\n  slow was captured by guard at 0." in done.stdout
    assert "The promise at the start was to stop 1, and it was kept." in done.stdout
    assert "1 captured, 1 arrived" in done.stderr


@pytest.mark.parametrize("sim", ["ideal", "embedded"])
def test_a_run_leaves_its_result_scenario_recording_and_replay(ra, sim):
    printed = json.loads(ra(f"run duel.yaml --sim {sim} --json").stdout)
    [folder] = Path("runs").iterdir()
    assert {path.name for path in folder.iterdir()} == FILES
    assert json.loads((folder / "result.json").read_text()) == printed
    assert load_scenario(folder / "scenario.yaml") == load_scenario("duel.yaml")
    assert (printed["captured"], printed["reached"]) == (["slow"], ["near"])


def test_the_ideal_run_is_the_python_call(ra):
    printed = json.loads(ra("run duel.yaml --sim ideal --attack random --seed 3 --json").stdout)
    assert printed == play(load_scenario("duel.yaml"), attack="random", seed=3).to_dict()


def test_a_second_run_into_a_folder_leaves_the_first_untouched(ra):
    ra("run duel.yaml --sim ideal --out mine")
    first = contents("mine")
    ra("run duel.yaml --sim ideal --out mine --attack straight")
    assert first.items() <= contents("mine").items()
    [second] = Path("mine").glob("duel-*")
    assert {path.name for path in second.iterdir()} == FILES


def test_runs_that_start_at_once_get_a_folder_each():
    scenario = load_scenario("duel.yaml")

    def claim(_):
        with run_folder(scenario, Path("shared"), "duel") as folder:
            return folder

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(claim, range(16)))) == 16


def test_a_refused_run_takes_nothing_and_leaves_nothing(ra):
    before = contents(".")
    assert ra("run duel.yaml --attack optimum --out .").returncode == 2
    assert contents(".") == before


def test_strategies_are_found_in_the_current_folder_and_cannot_spoil_the_json(ra):
    Path("chatty.py").write_text(
        "def stand(state):\n    print('thinking')\n    return 0 * state.defenders\n"
    )
    done = ra("run duel.yaml --sim ideal --defence chatty:stand --json")
    assert json.loads(done.stdout)["guaranteed_at_start"] == 0
    assert "thinking" in done.stderr


@pytest.mark.parametrize(
    ("fault", "status", "cause"),
    [("return [1, 2, 3]", 1, "shape (3,)"), ("raise ra_core.InputError('no map')", 2, "no map")],
)
def test_a_game_that_fails_midway_keeps_its_recording(ra, fault, status, cause):
    Path(f"broken{status}.py").write_text(f"import ra_core\ndef attack(state):\n    {fault}\n")
    done = ra(f"run duel.yaml --sim ideal --attack broken{status}:attack --out failed")
    assert done.returncode == status
    assert cause in done.stderr
    assert ra("replay failed").returncode == 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "kill"])
def test_an_interrupted_run_ends_quietly_and_can_be_replayed(ra, stop):
    Path("impatient.py").write_text(
        "import signal\n"
        "def attack(state):\n"
        f"    if state.time > 0.2: signal.raise_signal({int(stop)})\n"
        "    return 0 * state.attackers\n"
    )
    command = [sys.executable, "-m", "ra_bringup", "run", "duel.yaml", "--out", "cut"]
    done = subprocess.run(
        [*command, "--sim", "ideal", "--attack", "impatient:attack"],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (130, "")
    assert done.stderr.endswith("Interrupted. To see the game so far: ra replay cut\n")
    assert ra("replay cut").returncode == 0
    assert Path("cut/replay.html").exists()


@pytest.mark.ros
def test_the_graph_finds_a_strategy_here_and_fills_the_same_folder(ra):
    Path("north.py").write_text("def attack(state):\n    return 0 * state.attackers + [0, 1]\n")
    printed = json.loads(ra("run duel.yaml --ros --attack north:attack --out graph --json").stdout)
    assert (printed["captured"], printed["reached"]) == (["slow"], ["near"])
    assert {path.name for path in Path("graph").iterdir()} == FILES | {"logs"}


def test_a_radius_that_the_margins_use_up_is_explained(ra, tmp_path):
    duel = tmp_path / "duel.yaml"
    duel.write_text(duel.read_text().replace("capture_radius: 0.5", "capture_radius: 0.05"))
    assert "guard can earn no promise" in ra("run duel.yaml").stderr
    assert "no promise" not in ra("run duel.yaml --sim ideal").stderr
