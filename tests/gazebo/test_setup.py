"""What a user without Gazebo is told, and the files for machines that CI does not have."""

import subprocess
import sys
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from ra_bringup.gazebo_ros import PARAMETERS
from ra_core.errors import InputError, RunError
from ra_core.scenario.models import TICK
from ra_gazebo.install import build_root, find_gazebo
from ra_gazebo.world import PHYSICS_STEP
from ra_sim.simulator import open_simulator


@pytest.fixture
def bare_machine(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    for variable in ("GZ_CONFIG_PATH", "MAMBA_EXE", "CONDA_EXE"):
        monkeypatch.delenv(variable, raising=False)


def test_missing_gazebo_is_not_a_riddle(bare_machine, arena):
    with pytest.raises(RunError, match=r"Gazebo is not installed.*ra gazebo setup"):
        open_simulator("gazebo", arena(d=(0, 0)))
    with pytest.raises(RunError, match="apt install mmdebstrap"):
        build_root()


@pytest.mark.gazebo
@pytest.mark.classic
def test_failed_download_leaves_no_half_made_gazebo(monkeypatch, tmp_path):
    if find_gazebo().root is None:
        pytest.skip("this machine has a Gazebo of its own")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with pytest.raises(RunError, match="mmdebstrap could not"):
        build_root(mirror=f"copy://{tmp_path}/no-mirror")
    assert find_gazebo() is None


@pytest.mark.gazebo
def test_window_without_a_screen_is_refused(monkeypatch, arena):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(RunError, match="DISPLAY"):
        open_simulator("gazebo", arena(d=(0, 0)), gui=True)


def test_swarm_is_refused_before_it_overflows_the_link(arena):
    swarm = arena(**{f"r{index}": (index, 0) for index in range(501)})
    with pytest.raises(InputError, match="500 robots at most"):
        open_simulator("gazebo", swarm)


def test_clock_of_gazebo_ros_is_not_too_slow_for_a_tick():
    rate = YAML(typ="safe").load(PARAMETERS)["/**"]["ros__parameters"]["publish_rate"]
    assert isinstance(rate, float)
    # It publishes at the first physics step that is a whole period after the last message.
    assert 1 / rate + PHYSICS_STEP <= TICK


def test_dockerfile_passes_the_linter():
    hadolint = Path(sys.executable).with_name("hadolint")
    if not hadolint.exists():
        pytest.skip("hadolint has no wheel for this machine")
    dockerfile = Path(__file__).parents[2] / "Dockerfile"
    lint = subprocess.run([hadolint, dockerfile], capture_output=True, text=True)
    assert lint.returncode == 0, lint.stdout
