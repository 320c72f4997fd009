"""The launch files under the real `ros2 launch`, which needs a sourced colcon build."""

import json
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command is not there")


def launch(name, *arguments):
    command = ["ros2", "launch", "ra_bringup", f"{name}.launch.py", *arguments]
    return subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


@pytest.mark.parametrize(
    ("name", "attack", "captures"), [("indoor", "optimal", 4), ("outdoor", "straight", 5)]
)
def test_a_launch_ends_with_the_result(ros_environment, tmp_path, name, attack, captures):
    ended = launch(name, f"attack:={attack}", "speed:=0", "namespace:=game", f"out:={tmp_path}")
    assert ended.returncode == 0, ended.stdout
    assert "the game is over after" in ended.stdout
    assert len(json.loads((tmp_path / "result.json").read_text())["captured"]) == captures


@pytest.mark.parametrize("name", ["office", "buildings"])
def test_a_launch_among_walls_touches_nothing(ros_environment, tmp_path, name, each_gazebo):
    ended = launch(name, f"sim:={each_gazebo}", "speed:=0", f"out:={tmp_path}")
    assert ended.returncode == 0, ended.stdout
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["finished"] and result["promise_kept"] and result["contacts"] == []


def test_a_failed_node_fails_the_launch(ros_environment):
    ended = launch("indoor", "attack:=optimul")
    assert ended.returncode == 1
    assert "Did you mean 'optimal'?" in ended.stdout


@pytest.mark.skipif(bool(shutil.which("rviz2")), reason="RViz is installed")
def test_a_missing_rviz_does_not_abandon_the_nodes(ros_environment, write_field):
    ended = launch("indoor", f"scenario:={write_field(1)}", "rviz:=true")
    assert ended.returncode == 0, ended.stdout
    assert "rviz2 is not on the PATH" in ended.stdout
