"""For colcon. pip installs the whole workspace from the pyproject.toml at its root."""

from setuptools import find_packages, setup

setup(
    name="ra_coordinator_node",
    version="0.1.0",
    packages=find_packages(),
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/ra_coordinator_node"]),
        ("share/ra_coordinator_node", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": [
            "coordinators = ra_core.interpreter:main",
            "defence = ra_core.interpreter:main",
        ],
        "reach_avoid.programs": [
            "coordinators = ra_coordinator_node.node:main",
            "defence = ra_coordinator_node.defence_node:main",
        ],
    },
)
