"""What all tests share: seeded property tests, and markers for tools that may be missing."""

import gc
import os
import shutil
import signal
from functools import cache, partial
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings

# The workers fill the cores already, and every interpreter that a test starts would spin up a pool.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)

settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")

GAZEBOS = ("classic", "harmonic")


def has_ros():
    return find_spec("rclpy") is not None and find_spec("ra_msgs") is not None


def has_gazebo(name):
    from ra_gazebo.install import find_gazebo

    return find_gazebo(name) is not None


def has_browser():
    return shutil.which("chromium") is not None


NEEDS = {
    "ros": (cache(has_ros), "ROS 2 and ra_msgs are not installed: run `make setup`"),
    "gazebo": (partial(has_gazebo, "gazebo"), "Gazebo is not installed: run `make gazebo`"),
    **{
        name: (partial(has_gazebo, name), f"{name} is missing: run `ra gazebo setup {name}`")
        for name in GAZEBOS
    },
    "browser": (cache(has_browser), "chromium is not on the PATH"),
}


def pytest_configure(config):
    for name in GAZEBOS:
        config.addinivalue_line("markers", f"{name}: needs that Gazebo; goes with `gazebo`")


@pytest.fixture(
    params=[
        pytest.param(name, marks=[pytest.mark.gazebo, getattr(pytest.mark, name)])
        for name in GAZEBOS
    ]
)
def each_gazebo(request):
    """Runs a test once for each Gazebo, and is its name."""
    return request.param


def pytest_sessionstart():
    """A run in the background starts with SIGINT ignored, and its children would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Skip a test whose tool is missing; in CI, where all are installed, fail it."""
    for marker, (present, reason) in NEEDS.items():
        if item.get_closest_marker(marker) and not present():
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
