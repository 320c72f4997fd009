"""For colcon. pip installs the whole workspace from the pyproject.toml at its root."""

from setuptools import find_packages, setup

setup(
    name="ra_viz",
    version="0.1.0",
    packages=find_packages(),
    package_data={"": ["*.*", "*/*.*"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/ra_viz"]),
        ("share/ra_viz", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": [
            "markers = ra_core.interpreter:main",
            "recorder = ra_core.interpreter:main",
        ],
        "reach_avoid.programs": [
            "markers = ra_viz.marker_node:main",
            "recorder = ra_viz.recorder_node:main",
        ],
    },
)
