"""For colcon. pip installs the whole workspace from the pyproject.toml at its root."""

from setuptools import find_packages, setup

setup(
    name="ra_referee_node",
    version="0.1.0",
    packages=find_packages(),
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/ra_referee_node"]),
        ("share/ra_referee_node", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": ["referee = ra_core.interpreter:main"],
        "reach_avoid.programs": ["referee = ra_referee_node.node:main"],
    },
)
