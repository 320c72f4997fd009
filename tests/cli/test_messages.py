"""Help pages, and what is said about plug-ins."""

import json
from pathlib import Path

import pytest

from ra_bringup.cli import COMMANDS

PAGES = ["", "gazebo setup", *(name for names in COMMANDS.values() for name in names)]
FAULTY = """\
import numpy as np
def invert(matrix):
    return np.linalg.inv(matrix)
def attack(state):
    return invert(np.zeros((2, 2)))
"""
DEFENCES = """\
from ra_core import Controller
def stand(state):
    return 0 * state.defenders
def ours(scenario, allocator):
    return Controller(scenario, allocator)
"""


@pytest.mark.parametrize("page", PAGES)
def test_no_flag_seems_to_take_a_value(ra, page):
    text = ra(f"{page} --help").stdout
    assert "--help" in text and "bool" not in text


def test_options_are_grouped_by_purpose(ra):
    text = ra("run --help").stdout
    marks = ["Simulator", "--gui", "Strategies", "--defence", "Output", "--json", "On a ROS 2"]
    assert sorted(marks, key=text.index) == marks


@pytest.mark.parametrize(
    "line",
    [
        "run duel.yaml --sim ideal --attack faulty:attack",
        "analyze duel.yaml --allocator faulty:attack",
        "sweep duel.yaml --jobs 1 --attack faulty:attack",
        pytest.param("run duel.yaml --ros --attack faulty:attack", marks=pytest.mark.ros),
    ],
)
def test_a_plugins_exception_shows_its_own_lines_and_no_others(ra, line):
    Path("faulty.py").write_text(FAULTY)
    done = ra(line)
    message = " ".join(done.stderr.partition("error:")[2].split())
    assert done.returncode == 1 and "LinAlgError: Singular matrix" in message
    assert "faulty.py, line 5, in attack return invert(" in message
    assert message.count(".py") == 2


def test_a_plugin_that_fails_on_import_shows_the_line(ra):
    Path("unready.py").write_text("import math\nGAIN = math.sqrt(-1)\n")
    done = ra("analyze duel.yaml --allocator unready:allocate")
    assert done.returncode == 2 and "line 2, in <module>\n    GAIN =" in done.stderr


@pytest.mark.parametrize(
    ("options", "warned"),
    [("stand --allocator exact", True), ("stand", False), ("ours --allocator exact", False)],
)
def test_an_allocator_that_a_defence_would_ignore_is_pointed_out(ra, options, warned):
    Path("defences.py").write_text(DEFENCES)
    done = ra(f"run duel.yaml --sim ideal --json --defence defences:{options}")
    assert ("warning: --allocator exact is ignored" in done.stderr) == warned
    assert len(json.loads(done.stdout)["warnings"]) == warned


@pytest.mark.filterwarnings("ignore:.*radians")
@pytest.mark.parametrize("command", ["analyze", "run --sim ideal", "promise --games 1"])
def test_a_scenarios_warnings_are_in_the_json(ra, command):
    duel = Path("duel.yaml")
    text = duel.read_text().replace("name: near", "heading: 90, name: near")
    duel.write_text(f"{text}time_limit: 0.1")
    [warning] = json.loads(ra(f"{command} duel.yaml --json").stdout)["warnings"]
    assert warning.startswith("duel.yaml, line 7: attackers[1].heading")
