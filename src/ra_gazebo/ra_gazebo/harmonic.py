"""Gazebo Harmonic: finding it, getting it, and how its programs are started."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ra_core.errors import RunError
from ra_gazebo import building

PLUGIN = "libra_firmware_harmonic.so"
HOW_TO_GET = (
    "run `ra gazebo setup harmonic`. It gets Gazebo Harmonic from conda-forge into your cache "
    "folder (3 GB, a few minutes), and needs Linux and micromamba, mamba or conda, but no root"
)

# How every packaging of Harmonic tells the `gz` command of itself.
_CONFIGURATION = "share/gz/sim8.yaml"
_SIM = ["gz", "sim", "--force-version", "8"]
_BUILD_TOOLS = {"c++": "cxx-compiler", "cmake": "cmake", "make": "make"}  # program: conda package
_COMPLETE = "complete"


@dataclass(frozen=True)
class Harmonic:
    """An installed Gazebo Harmonic.

    Attributes:
        prefix: /usr for Gazebo's packages, ROS's opt/gz_sim_vendor, or a conda environment.
    """

    prefix: Path

    name: ClassVar[str] = "harmonic"

    def __str__(self) -> str:
        return f"Gazebo Harmonic in {self.prefix}"

    def command(self, *words: str) -> list[str]:
        """The command line that runs one of Gazebo's programs, or its compiler."""
        if not self._from_conda:
            return list(words)
        # What activating the environment would do, and no libraries of a ROS beside it.
        variables = {
            "PATH": f"{self.prefix / 'bin'}{os.pathsep}{os.environ.get('PATH', os.defpath)}",
            "CONDA_PREFIX": self.prefix,
            "GZ_CONFIG_PATH": (self.prefix / _CONFIGURATION).parent,
            "OGRE_RESOURCE_PATH": self.prefix / "lib/OGRE",
            "OGRE2_RESOURCE_PATH": self.prefix / "lib/OGRE-Next",
        }
        settings = [f"{key}={value}" for key, value in variables.items()]
        return ["env", "-u", "LD_LIBRARY_PATH", "-u", "QT_PLUGIN_PATH", *settings, *words]

    def plugin_folder(self) -> Path:
        """Where the firmware plugin is. Unless colcon built it, the first call does.

        Raises:
            RunError: It does not compile.
        """
        by_colcon = building.folder_with(PLUGIN, "GZ_SIM_SYSTEM_PLUGIN_PATH")
        if by_colcon and not self._from_conda:  # colcon's is for the system's or ROS's Harmonic
            return by_colcon
        edition = f"{self} {(self.prefix / _CONFIGURATION).stat().st_mtime}"
        return building.cached_plugin(self.name, PLUGIN, self.prefix, edition, self.command)

    def environment(self, folder: Path) -> dict[str, str]:
        """The variables that give the run in this folder a Gazebo of its own, on loopback."""
        return {
            "GZ_IP": "127.0.0.1",
            "GZ_RELAY": "",
            "GZ_PARTITION": folder.name,
            "GZ_SIM_SYSTEM_PLUGIN_PATH": str(self.plugin_folder()),
            "GZ_SIM_RESOURCE_PATH": str(folder),
            "QT_QPA_PLATFORM": "xcb",  # OGRE cannot draw on Wayland
        }

    def server(self, world: Path) -> list[str]:
        """The words for `command` that run a world."""
        return [*_SIM, "-s", "-r", "-v", "2", str(world)]

    def window(self) -> list[str]:
        """The words for `command` that show it."""
        return [*_SIM, "-g", "-v", "2"]

    @property
    def _from_conda(self) -> bool:
        return (self.prefix / "conda-meta").is_dir()


def find() -> Harmonic | None:
    """The one that the environment names, or else the one that `fetch` got, or else None.

    Gazebo's own packages and an active conda environment are on the PATH. ROS's vendor packages
    are in GZ_CONFIG_PATH.
    """
    for variable, depth in (("GZ_CONFIG_PATH", 2), ("PATH", 1)):
        if folder := building.folder_with("../" * depth + _CONFIGURATION, variable):
            return Harmonic(folder.resolve().parents[depth - 1])
    return Harmonic(_environment()) if (_environment() / _COMPLETE).exists() else None


def can_fetch() -> bool:
    return _installer() is not None


def fetch() -> Harmonic:
    """Make a conda environment with Harmonic in the user's cache folder, showing the progress.

    It also gets the tools to build the plugin that this machine lacks.

    Raises:
        RunError: There is no installer for conda's packages, or it failed.
    """
    installer, prefix = _installer(), _environment()
    if installer is None:
        raise RunError(f"micromamba is not installed: to get Gazebo Harmonic, {HOW_TO_GET}")
    tools = [package for program, package in _BUILD_TOOLS.items() if not shutil.which(program)]
    create = ["create", "--yes", "--prefix", str(prefix), "--override-channels"]
    command = [installer, *create, "--channel", "conda-forge", "gz-sim8", *tools]
    failure = f"{Path(installer).name} could not get Gazebo Harmonic from conda-forge"
    with building.one_at_a_time(Harmonic.name):
        # An environment cannot be moved, so it is made in its place and marked when it is whole.
        if not (prefix / _COMPLETE).exists():
            shutil.rmtree(prefix, ignore_errors=True)
            building.run(command, failure, prefix.parent, building.DOWNLOAD_LIMIT, shown=True)
            (prefix / _COMPLETE).touch()
    return Harmonic(prefix)


def _installer() -> str | None:
    # Their shell hooks make functions of them, and put the programs' paths in these variables.
    hooked = [os.environ.get(variable, "") for variable in ("MAMBA_EXE", "CONDA_EXE")]
    return next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda", *hooked])), None)


def _environment() -> Path:
    return building.cache() / "gazebo-harmonic"
