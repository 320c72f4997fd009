"""Build the messages with CMake, and lay them out as the ROS wheels are laid out.

The Python package goes to site-packages; the libraries and the ament index go to the
environment's `lib/` and `share/`, where the middleware and the `ros2` command look for them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

SOURCE = Path(__file__).resolve().parent

# Each distribution's release of rclpy, and the build tool that it alone needs.
WHEELS = {"jazzy": ("7.1.6", "python-cmake-module"), "kilted": ("9.1.2", "ament-cmake-ros-core")}
BUILD_TOOLS = [
    "ament-cmake",
    "ament-cmake-gmock",
    "ament-cmake-gtest",
    "ament-cmake-include-directories",
    "ament-cmake-pytest",
    "ament-cmake-ros",
    "ament-package",
    "rosidl-core-generators",
    "rosidl-default-generators",
]


def requirements(distribution: str) -> dict[str, list[str]]:
    """The wheels that build the messages for this ROS, and those that a game on it needs."""
    if distribution not in WHEELS:
        sys.exit(f"RA_ROS_WHEELS must be {' or '.join(WHEELS)}, not {distribution!r}")
    release, tool = WHEELS[distribution]
    rclpy = f"ros-{distribution}-rclpy[fastrtps]=={release}"
    return {
        "setup_requires": [rclpy, *(f"ros-{distribution}-{name}" for name in [*BUILD_TOOLS, tool])],
        "install_requires": [rclpy, f"ros-{distribution}-common-interfaces", "numpy"],
    }


def ros_prefix() -> Path:
    """Return the folder into which the ROS wheels put `share/ament_cmake`."""
    import ament_package

    folders = Path(ament_package.__file__).parents
    return next(folder for folder in folders if (folder / "share/ament_cmake").is_dir())


def run_cmake(build: Path, install: Path) -> None:
    ros = str(ros_prefix())
    environment = {**os.environ, "AMENT_PREFIX_PATH": ros, "CMAKE_PREFIX_PATH": ros}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # A dozen generators load the same modules.
    definitions = [
        "-DBUILD_TESTING=OFF",
        "-DCMAKE_BUILD_TYPE=Release",
        "-DCMAKE_UNITY_BUILD=ON",
        "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
        f"-DCMAKE_INSTALL_PREFIX={install}",
        f"-DPython3_EXECUTABLE={sys.executable}",
    ]
    for arguments in (
        ["-S", str(SOURCE), "-B", str(build), *definitions],
        ["--build", str(build), "--parallel", str(os.cpu_count() or 1)],
        ["--install", str(build)],
    ):
        subprocess.run(["cmake", *arguments], check=True, env=environment)


class BuildMessages(build_py):
    def run(self) -> None:
        install = Path(SCRATCH, "install")
        run_cmake(Path(SCRATCH, "cmake"), install)
        package = next(install.glob("**/*-packages/ra_msgs"))
        clutter = shutil.ignore_patterns("*.c", "__pycache__")
        shutil.copytree(package, Path(self.build_lib, "ra_msgs"), ignore=clutter)
        for pattern in ("lib/*.so", "share/ra_msgs/msg/*", "share/ament_index/*/*/ra_msgs"):
            self.distribution.data_files += [
                (str(file.parent.relative_to(install)), [str(file)])
                for file in install.glob(pattern)
            ]


class BinaryDistribution(Distribution):
    """Gives the wheel this platform's tag, and makes it install the files that CMake will name."""

    def has_ext_modules(self) -> bool:
        return True

    def has_pure_modules(self) -> bool:
        return True

    def has_data_files(self) -> bool:
        return True


# Building outside the source folder leaves nothing there for colcon or a later build to trip on.
with tempfile.TemporaryDirectory() as SCRATCH:
    setup(
        packages=[],
        data_files=[],
        distclass=BinaryDistribution,
        cmdclass={"build_py": BuildMessages},
        options={"build": {"build_base": SCRATCH}, "egg_info": {"egg_base": SCRATCH}},
        **requirements(os.environ.get("RA_ROS_WHEELS") or "jazzy"),
    )
