"""Scenarios for the graph's tests, and the way to their helpers, which import ROS."""

import json
import os
import sys
from pathlib import Path

import pytest

from ra_core import Scenario

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))


def burger(name, x, y, heading, **more):
    return {
        "name": name,
        "position": [x, y],
        "heading": heading,
        "max_speed": 0.22,
        "model": "turtlebot3_burger",
        **more,
    }


def field_of(length):
    """Two attackers drive north at two defenders, `length` apart. A third starts captured."""
    return {
        "version": 1,
        "domain": {"box": {"min": [-5, -1], "max": [5, 2 * length + 1]}},
        "target": {"box": {"min": [-1, 2 * length], "max": [1, 2 * length + 1]}},
        "defenders": [
            burger("d1", -1, length, -1.5, capture_radius=0.6),
            burger("d2", 1, length, -1.7, capture_radius=0.6),
        ],
        "attackers": [
            burger("a1", -1, 0, 1.5),
            burger("a2", 1, 0, 1.7),
            burger("a3", 1.5, length + 0.2, 0),
        ],
    }


@pytest.fixture(scope="session")
def write_field(tmp_path_factory):
    def write(length, **changes):
        path = tmp_path_factory.mktemp("scenario") / "field.json"
        path.write_text(json.dumps(field_of(length) | changes))
        return path

    return write


@pytest.fixture(scope="session")
def field():
    return Scenario.from_dict(field_of(3))


@pytest.fixture(scope="module")
def ros_environment():
    """Loopback only, a domain of our own, and `graph_strategies` within the nodes' reach."""
    from ra_bringup.graph.network import claim_domain, localhost_only

    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("ROS_DOMAIN_ID", raising=False)
        with claim_domain("tests", movable=True) as offset:
            for name, value in localhost_only().items():
                patch.setenv(name, value)
            patch.setenv("ROS_DOMAIN_ID", str(40 + int(offset)))
            # Humble always checks the types of a message's fields; Jazzy only when asked.
            patch.setenv("ROS_PYTHON_CHECK_FIELDS", "1")
            patch.setenv("PYTHONPATH", str(HERE), prepend=os.pathsep)
            yield
