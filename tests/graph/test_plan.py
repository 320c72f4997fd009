"""What the launch files are told to start. tests/install asks for it from a bare Python."""

import os
from pathlib import Path

import pytest

from ra_bringup.graph.plan import check_gzserver, launch_arguments, make_plan
from ra_core.errors import InputError, RunError

pytestmark = pytest.mark.ros


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Plans with only `tmp_path` in the ament index."""
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    defaults = {name: default for name, (default, _) in launch_arguments("indoor").items()}
    return lambda **given: make_plan(defaults | given, tmp_path)


@pytest.fixture
def gazebo_ros_in_the_index(tmp_path):
    packages = tmp_path / "share/ament_index/resource_index/packages"
    packages.mkdir(parents=True)
    (packages / "gazebo_ros").touch()
    (tmp_path / "share/gazebo_ros").mkdir()


@pytest.mark.usefixtures("gazebo_ros_in_the_index")
def test_gazebo_ros_starts_classic_and_never_harmonic(plan, each_gazebo, tmp_path):
    planned = plan(sim=each_gazebo, gui="true")
    simulator = planned.nodes[0].parameters
    includes = [Path(file).name for file in planned.gazebo_ros]
    assert simulator["sim"] == each_gazebo
    if each_gazebo == "harmonic":
        assert (includes, simulator["socket"], simulator["gui"]) == ([], "", True)
    else:
        assert includes == ["gzserver.launch.py", "gzclient.launch.py"]
        assert simulator["socket"] == planned.gazebo_variables["RA_GAZEBO_SOCKET"]
        assert not simulator["gui"]
        assert planned.server_variables == {"DISPLAY": ""}
        assert planned.gazebo_variables["GAZEBO_PLUGIN_PATH"].endswith(f":{tmp_path / 'lib'}")


def test_only_a_crash_of_gzserver_ends_the_launch():
    check_gzserver(["gzserver", "game.world"], 0)
    check_gzserver(["gzclient"], -11)
    with pytest.raises(RunError, match="gzserver ended with code -11"):
        check_gzserver(["gzserver", "game.world"], -11)


def test_without_gazebo_ros_the_simulator_node_starts_its_gazebo(plan, each_gazebo):
    planned = plan(sim=each_gazebo)
    assert not planned.gazebo_ros and not planned.nodes[0].parameters["socket"]


def test_a_missing_gazebo_is_named_before_the_run_gets_a_folder(plan, tmp_path, monkeypatch):
    for variable in ("PATH", "GZ_CONFIG_PATH", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path))
    with pytest.raises(RunError, match="ra gazebo setup harmonic"):
        plan(sim="harmonic", out=str(tmp_path / "run"))
    assert not (tmp_path / "run").exists()


def test_a_missing_rviz_is_a_note_and_the_markers_are_still_published(plan, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    planned = plan(rviz="True")
    assert not planned.rviz and "rviz2 is not on the PATH" in planned.notes[0]
    assert "markers" in [node.name for node in planned.nodes]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"sim": "ignition"}, "embedded, gazebo, harmonic, classic, external"),
        ({"gui": "true"}, "must be gazebo, harmonic or classic"),
        ({"lockstep": "yes"}, "true or false"),
        ({"out": f"{os.devnull}/run"}, "cannot make the folder"),
    ],
)
def test_a_bad_argument_is_refused(plan, given, words):
    with pytest.raises(InputError, match=words):
        plan(**given)
