"""For colcon. pip installs the whole workspace from the pyproject.toml at its root."""

from setuptools import find_packages, setup

setup(
    name="ra_cbf_safety",
    version="0.1.0",
    packages=find_packages(),
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/ra_cbf_safety"]),
        ("share/ra_cbf_safety", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": [
            "deadman = ra_core.interpreter:main",
            "safety = ra_core.interpreter:main",
        ],
        "reach_avoid.programs": [
            "deadman = ra_cbf_safety.deadman_node:main",
            "safety = ra_cbf_safety.node:main",
        ],
    },
)
