"""For colcon. pip installs the whole workspace from the pyproject.toml at its root."""

from setuptools import find_packages, setup

setup(
    name="ra_sim",
    version="0.1.0",
    packages=find_packages(),
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/ra_sim"]),
        ("share/ra_sim", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": ["simulator = ra_core.interpreter:main"],
        "reach_avoid.programs": ["simulator = ra_sim.node:main"],
    },
)
