"""The paper's games in Gazebo, as a user plays them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ra_gazebo.install import installed_gazebos

pytestmark = pytest.mark.gazebo

RA = Path(sys.executable).with_name("ra")


def play(folder, sim, *words):
    command = [RA, "run", *words, "--sim", sim, "--json", "--out", folder / "run"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.mark.ros
@pytest.mark.parametrize(("attack", "captures"), [("optimal", 4), ("straight", 5)])
@pytest.mark.parametrize(("scenario", "separation"), [("indoor", 0.2), ("outdoor", 1.0)])
def test_graph_keeps_the_papers_score_without_contact(
    scenario, separation, attack, captures, each_gazebo, tmp_path
):
    result = play(tmp_path, each_gazebo, scenario, "--ros", "--attack", attack)
    assert len(result["captured"]) >= captures
    assert result["contacts"] == []
    assert result["promise_kept"] and result["min_separation"] >= separation


@pytest.mark.parametrize("scenario", ["office", "buildings"])
def test_game_among_walls_keeps_its_promise_without_contact(scenario, each_gazebo, tmp_path):
    result = play(tmp_path, each_gazebo, scenario)
    assert result["contacts"] == [] and result["active"] == []
    assert result["promise_kept"] and result["guaranteed_at_start"] > 0


def test_gazebo_does_not_need_ros(each_gazebo, tmp_path):
    result = play(tmp_path, each_gazebo, "indoor", "--attack", "straight")
    assert len(result["captured"]) == 5 and result["contacts"] == []


def test_lockstep_benchmark_runs():
    command = [RA, "bench", "--only", "lockstep", "--quick", "--json"]
    rows = json.loads(subprocess.check_output(command))["comparisons"]
    assert len(rows) == len(installed_gazebos())
    assert all(row["theirs"] == pytest.approx(0.5) and row["goal"] == 5 for row in rows)
