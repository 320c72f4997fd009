"""For colcon. pip installs the whole workspace from the pyproject.toml at its root."""

from pathlib import Path

from setuptools import find_packages, setup

setup(
    name="ra_bringup",
    version="0.1.0",
    packages=find_packages(),
    package_data={"": ["*.*", "*/*.*"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/ra_bringup"]),
        ("share/ra_bringup", ["package.xml"]),
        ("share/ra_bringup/launch", [str(path) for path in Path("launch").glob("*.launch.py")]),
    ],
    entry_points={
        "console_scripts": ["plan = ra_core.interpreter:main", "ra = ra_core.interpreter:main"],
        "reach_avoid.programs": ["plan = ra_bringup.graph.plan:main", "ra = ra_bringup.cli:main"],
    },
)
