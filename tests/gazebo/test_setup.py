"""What a user without Gazebo is told, and the files for machines that CI does not have."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from ruamel.yaml import YAML

from ra_bringup.gazebo_ros import PARAMETERS
from ra_core.errors import InputError, RunError
from ra_core.scenario.models import TICK
from ra_gazebo import building
from ra_gazebo.install import build_root, find_gazebo, get_gazebo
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
    with pytest.raises(RunError, match=r"Harmonic is not installed.*ra gazebo setup harmonic"):
        open_simulator("harmonic", arena(d=(0, 0)))
    with pytest.raises(RunError, match=r"micromamba, mamba or conda.*apt install mmdebstrap"):
        get_gazebo("gazebo")


def lay_out(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(0o755)


@pytest.mark.parametrize(("variable", "folder"), [("PATH", "bin"), ("GZ_CONFIG_PATH", "share/gz")])
def test_installed_harmonic_is_not_overlooked_and_yields_only_to_classic(
    variable, folder, bare_machine, monkeypatch, tmp_path
):
    prefix = tmp_path / "opt/gazebo"
    (prefix / "bin").mkdir(parents=True)
    monkeypatch.setenv(variable, str(prefix / folder), prepend=os.pathsep)
    lay_out(prefix / "share/gz/sim9.yaml")
    assert find_gazebo("gazebo") is None
    lay_out(prefix / "share/gz/sim8.yaml")
    assert find_gazebo("gazebo").prefix == prefix and find_gazebo("classic") is None
    lay_out(tmp_path / "gzserver")
    assert find_gazebo("gazebo").name == "classic" and find_gazebo("harmonic").prefix == prefix


@pytest.mark.gazebo
@pytest.mark.harmonic
def test_failed_download_leaves_no_half_made_harmonic(monkeypatch, tmp_path):
    if not (micromamba := shutil.which("micromamba")):
        pytest.skip("micromamba is not installed")
    (tmp_path / "micromamba").symlink_to(micromamba)
    (tmp_path / "reach-avoid/gazebo-harmonic/bin").mkdir(parents=True)  # as after Ctrl-C
    for variable in ("PATH", "XDG_CACHE_HOME", "GZ_CONFIG_PATH", "HOME", "MAMBA_ROOT_PREFIX"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setenv("MAMBA_OFFLINE", "true")
    with pytest.raises(RunError, match="micromamba could not get Gazebo Harmonic"):
        get_gazebo("gazebo")
    assert find_gazebo("harmonic") is None


def test_stalled_build_is_ended_with_its_children_and_its_last_words(tmp_path):
    stall = ["sh", "-c", "echo Checking for gazebo; sleep 600 & echo $! > child; wait"]
    with pytest.raises(RunError, match=r"no plugin: .* after 1 s.\nChecking for gazebo"):
        building.run(stall, "no plugin", tmp_path, limit=1)
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(int((tmp_path / "child").read_text()))
        assert child.status() == psutil.STATUS_ZOMBIE or child.wait(10) is None


@pytest.mark.gazebo
@pytest.mark.classic
def test_failed_download_leaves_no_half_made_classic(monkeypatch, tmp_path):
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
