"""Options, parameters, names and the list of nodes."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from ra_bringup.graph import GraphOptions, list_nodes
from ra_bringup.graph.network import claim_domain
from ra_core import InputError, RunError
from ra_ros.links import declare_links, ros_names
from ra_ros.settings import PARAMETERS, coerce, refuse_misspellings


@pytest.mark.parametrize(
    ("value", "default", "expected"),
    [(50, 1.0, 50.0), ("5e1", 1.0, 50.0), (3.0, 0, 3), (2024, "", "2024"), ("a", ["b"], ["a"])],
)
def test_a_parameter_takes_its_defaults_type(value, default, expected):
    assert repr(coerce("p", value, default)) == repr(expected)


@pytest.mark.parametrize(
    ("value", "default"),
    [("fast", 1.0), (float("nan"), 1.0), (-1, 1.0), (True, 1.0), (2.5, 0), (1, False)],
)
def test_an_unusable_parameter_is_refused_by_name(value, default):
    with pytest.raises(InputError, match="parameter rate must be"):
        coerce("rate", value, default)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("odom_orign", "odom_origin"), ("Stamped", "stamped"), ("robot.d1.stamped", "robots")],
)
def test_a_misspelt_parameter_is_refused_with_the_nearest(typed, meant):
    with pytest.raises(InputError, match=f"did you mean {meant}"):
        refuse_misspellings(["rate", typed])


def test_no_declared_or_foreign_parameter_passes_for_a_misspelling(field):
    source = "".join(file.read_text() for file in Path(__file__).parents[2].glob("src/**/*.py"))
    declared = set(re.findall(r'self\.(?:parameter|positive)\(\s*"(\w+)"', source))
    declare_links(field, lambda name, default, *_: declared.add(name.split(".")[0]) or default)
    assert declared | {"use_sim_time"} == PARAMETERS
    refuse_misspellings([*declared, "robot_description", "publish_rate", "qos_overrides./tf"])


def named(field, *names):
    robots = tuple(replace(field.attackers[0], name=name) for name in names)
    return replace(field, defenders=(), attackers=robots)


def test_names_that_ros_would_refuse_are_respelt(field):
    scenario = named(field, "tb3_0", "red-1", "7", "<b>&", "_a__b", "甲")
    assert ros_names(scenario) == ["tb3_0", "red_1", "robot_7", "b", "a_b", "robot"]


def test_two_robots_never_share_a_name_or_a_topic(field):
    with pytest.raises(InputError, match="'a-1' and 'a 1'"):
        ros_names(named(field, "a-1", "a 1"))
    with pytest.raises(InputError, match="d1 and d2 both use the topic odom"):
        declare_links(field, lambda name, default, *_: "odom" if name == "odom_topic" else default)


@pytest.mark.parametrize(
    "options",
    [
        {"sim": "ideal"},
        {"namespace": "my game"},
        {"gui": True},
        {"params_file": "none"},
        {"speed": -1},
    ],
)
def test_bad_options_are_refused_before_any_node_starts(options):
    with pytest.raises(InputError):
        GraphOptions(**options)


def test_nobody_commands_attackers_that_users_drive():
    nodes = {n.name: n for n in list_nodes(Path("s.yaml"), GraphOptions(attack="external"))}
    assert list(nodes) == ["simulator", "allocator", "coordinators", "defender_safety", "referee"]
    assert nodes["referee"].parameters["wait_for"] == list(nodes)[:-1]
    assert not nodes["simulator"].parameters["lockstep"]


def test_two_runs_never_share_their_topics(monkeypatch, tmp_path):
    monkeypatch.delenv("ROS_DOMAIN_ID", raising=False)
    namespace = f"{hash(tmp_path)}"
    with claim_domain(namespace, movable=True) as first:
        with claim_domain(namespace, movable=True) as second:
            assert (first, second) == ("0", "1")
        with pytest.raises(RunError, match="another game"), claim_domain(namespace, movable=False):
            pass
