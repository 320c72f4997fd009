import json
import subprocess
import sys
from pathlib import Path

import pytest

from ra_bringup.cli import COMMANDS
from ra_core.scenario.file import json_schema


def modules_loaded_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "ra_bringup", *words]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("| ")[2].strip().partition(".")[0] for line in report.splitlines()}


def test_help_loads_no_solver():
    loaded = modules_loaded_by("--help")
    assert "typer" in loaded
    assert not loaded & {"numba", "cvxpy", "ortools", "scipy", "daqp", "rclpy"}


def test_a_small_analysis_loads_no_library_that_it_can_do_without():
    loaded = modules_loaded_by("analyze", "indoor")
    assert "numba" in loaded
    assert not loaded & {"cvxpy", "ortools", "matplotlib", "rich", "rclpy"}


@pytest.mark.parametrize("name", [name for names in COMMANDS.values() for name in names])
def test_every_command_has_help(ra, name):
    done = ra(f"{name} --help")
    assert done.returncode == 0
    assert f"ra {name}" in done.stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("analyze indor", "indor: no such file, nor a bundled scenario (buildings, "),
        ("analyze duel", "did you mean duel.yaml?"),
        ("analyze .", "cannot be read: Is a directory"),
        ("analyze back.yaml --json", "back.yaml, line 7: attackers[1].max_speed: "),
        ("analyze duel.yaml --allocator best", "no allocator 'best'"),
        ("analyze duel.yaml --time-budget nan", "--time-budget"),
        ("analyze duel.yaml --plot plot.doc", "plot.doc"),
        ("run back.yaml --json", "max_speed"),
        ("run duel.yaml --attack nowhere:attack", "No module named 'nowhere'"),
        ("run duel.yaml --sim webots", "webots"),
        ("run duel.yaml --sim ideal --ros", "leave out --ros"),
        ("run duel.yaml --gui", "needs --sim gazebo"),
        ("run duel.yaml --namespace left", "need --ros"),
        ("run duel.yaml --out back.yaml", "back.yaml cannot hold the run"),
        ("new duel.yaml", "exists already"),
        ("new duel.yaml/inner.yaml", "cannot be written"),
        ("new --like indor", "no bundled scenario"),
    ],
)
def test_bad_input_exits_2_with_its_cause(ra, line, cause):
    Path("back.yaml").write_text(Path("duel.yaml").read_text().removesuffix("1}\n") + "-2}\n")
    done = ra(line)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_a_missing_extra_is_named(ra, monkeypatch):
    for name in [name for name in sys.modules if name.startswith(("ra_viz", "matplotlib"))]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = ra("analyze duel.yaml --plot plot.png")
    assert done.returncode == 1
    assert "pip install '.[viz]'" in done.stderr


def test_a_new_scenario_has_its_schema_and_plays(ra):
    assert ra("new games/mine").returncode == 0
    assert "$schema=scenario.schema.json\n" in Path("games/mine.yaml").read_text()
    assert json.loads(Path("games/scenario.schema.json").read_text()) == json_schema()
    result = json.loads(ra("run games/mine.yaml --json").stdout)
    assert result["promise_kept"]
    assert result["guaranteed_at_start"] == 2


def test_doctor_says_what_to_do_about_what_is_missing(ra, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    done = ra("doctor")
    words = " ".join(done.stdout.split())
    assert done.returncode == 0
    assert "Gazebo missing For --sim gazebo, run `ra gazebo setup`" in words
    assert "RViz missing For --rviz, install ROS 2" in words


@pytest.mark.ros
@pytest.mark.gazebo
def test_doctor_finds_what_is_installed(ra):
    words = " ".join(ra("doctor").stdout.split())
    assert all(f"{tool} found" in words for tool in ("ROS 2", "ra_msgs", "Gazebo"))
