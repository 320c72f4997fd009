"""A bad scenario is refused with its file, line, field and cause."""

import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ra_core import Scenario, ScenarioError, load_scenario
from ra_core.scenario.file import limits, scenario_text

TARGET = "{box: {min: [-1, 2.4], max: [1, 3]}}"
BALLS_APART = "[{ball: {center: [0, 0], radius: 1}}, {ball: {center: [1.5, 1.5], radius: 1}}]"

# What is replaced in the hall, by what, and then the place and the cause that the message gives.
FAULTS = [
    ("capture_radius", "capture_raduis", "6: defenders[0].capture_raduis", "mean 'capture_radius'"),
    ("priority: 1", "capture_radius: 1", "8: attackers[0].capture_radius", "unknown key"),
    ("domain: {box", "domain: {bocks", "3: domain.bocks", "known: box, ball"),
    ("capture_radius: 0.6, ", "", "6: defenders[0].capture_radius", "missing"),
    ("name: hall", "TARGET: 1", "4: target", "repeated; it is first on line 2"),
    ("a1", "d1", "8: attackers[0].name", "'d1' is repeated"),
    ("a1", '"a\\e[2J"', "8: attackers[0].name", "cannot be printed"),
    ("a1", "''", "8: attackers[0].name", "1 to 100 characters"),
    ("[1, -2]", "[1, .nan]", "8: attackers[0].position[1]", "not NaN"),
    ("0.6", "-.inf", "6: defenders[0].capture_radius", "finite"),
    ("0.6", "1e300", "6: defenders[0].capture_radius", "limit"),
    ("0.6", "-0.6", "6: defenders[0].capture_radius", "negative"),
    ("0.6", "true", "6: defenders[0].capture_radius", "must be a number, not 'true'"),
    ("0.6", "60 cm", "6: defenders[0].capture_radius", "units are SI"),
    ("0.6", "'0,6'", "6: defenders[0].capture_radius", "not a comma"),
    ("0.6", "0,6", "6: defenders[0].6", "not a comma"),
    ("priority: 1", "priority: 0", "8: attackers[0].priority", "positive"),
    ("[1, -2]", "1 -2", "8: attackers[0].position", "a list of numbers"),
    ("[1, -2]", "[1 -2]", "8: attackers[0].position", "put commas between them"),
    ("[1, -2]", "[1, -2, 0]", "8: attackers[0].position", "3D, but the domain is 2D"),
    (TARGET, "{cylinder: {center: [0, 0], radius: 1, z: [0, 1]}}", "4: target", "3D, but"),
    ("turtlebot3_burger, prio", "iris, prio", "8: attackers[0].model", "iris moves in 3D"),
    ("turtlebot3_burger", "turtlebot", "6: defenders[0].model", "mean 'turtlebot3_burger'"),
    ("max: [1, 3]", "max: [-2, 3]", "4: target.box", "empty"),
    (TARGET, f"{{intersection: {BALLS_APART}}}", "4: target", "empty"),
    (TARGET, "{}", "4: target", "exactly one shape"),
    (TARGET, "{ball: {center: [4, 4], radius: 1.4}}", "4: target", "outside the domain"),
    ("min: [-3, -3]", "min: [-3, 3]", "3: domain", "flat"),
    ("[1, -2]", "[1, -3.001]", "8: attackers[0].position", "a1 starts outside the domain"),
    ("[1, -2]", "[0, 1.31]", "8: attackers[0].position", "a1 overlaps d1"),
    ("0.6", "0.2", "6: defenders[0].capture_radius", "unreachable"),
    ("0.22", "0.23", "6: defenders[0].max_speed", "turtlebot3_burger: 0.22"),
    ("version: 1", "version: 2\nobstacles: []", "1: version", "newer"),
    ("version: 1", "version: one", "1: version", "must be 1"),
    ("0.6", "!!python/name:os.getcwd ''", "6: defenders[0].capture_radius", "tag"),
    ("0.6", "*reach", "6: defenders[0].capture_radius", "no anchor 'reach'"),
    ("[1, -2]", "&loop [*loop]", "8: attackers[0].position[0]", "no anchor 'loop'"),
    ("  - {name: a1", "\t- {name: a1", "8", "spaces, not tabs"),
    ("max: [3, 3]}}", "max: [3, 3]}", "4", "starts on line 3"),
    ("name: hall", "name:hall", "2", "a space after the colon"),
    ("attackers:", " attackers:", "7", "check the dashes and the indentation"),
    ("attackers:", "---\nattackers:", "7", "second document"),
    ("a1", "a\0", "8", "control character"),
]


@pytest.mark.parametrize(("clean", "faulty", "place", "cause"), FAULTS)
def test_a_fault_is_named_with_its_place(refusal, hall, clean, faulty, place, cause):
    message = refusal(hall.replace(clean, faulty))
    assert message.startswith(f"game.yaml, line {place}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("clean", "unusual"),
    [
        ("[1, -2]", "[0, 1.3]"),  # just touching, and captured from the start
        ("[1, -2]", "[0, 2.7]"),  # in the target
        ("[1, -2]", "[3, -3]"),  # in a corner
        ("  - {name: d1", "#"),  # a team of none
        (TARGET, "{ball: {center: [4, 4], radius: 1.5}}"),  # sticks out of the domain
        (TARGET, "{box: {min: [3, 0], max: [4, 1]}}"),  # touches it from outside
        (TARGET, "{polytope: {vertices: [[-1, 3], [1, 3]]}}"),  # flat, on its wall
    ],
)
def test_an_unusual_game_is_not_refused(load, hall, clean, unusual):
    assert load(hall.replace(clean, unusual)) != load(hall)


def test_what_is_no_scenario_is_refused_by_name(refusal, tmp_path):
    assert refusal("# nothing yet\n") == "game.yaml: the file is empty"
    assert refusal("[1, 2]").startswith("game.yaml: must be a mapping")
    with pytest.raises(ScenarioError, match=r"missing\.yaml: cannot be read: No such file"):
        load_scenario(tmp_path / "missing.yaml")


def test_a_file_beyond_the_limits_is_refused(refusal):
    doublings = "".join(f"k{i + 1}: &k{i + 1} [*k{i}, *k{i}]\n" for i in range(60))
    assert "with aliases expanded" in refusal(f"k0: &k0 [0]\n{doublings}")
    assert "nested deeper" in refusal("[" * 100_000)
    assert "limit of 8 MiB" in refusal("#" * (limits.MAX_BYTES + 1))


def test_a_shape_that_holds_itself_is_refused(load, hall):
    loop = {"intersection": []}
    loop["intersection"].append(loop)
    with pytest.raises(ScenarioError, match="nested too deeply"):
        Scenario.from_dict({**load(hall).to_dict(), "target": loop})


def test_the_largest_teams_load_and_one_robot_more_does_not(load, hall):
    mapping = {**load(hall).to_dict(), "domain": {"box": {"min": [-99, -99], "max": [99, 99]}}}
    for team, side in (("defenders", 1), ("attackers", -1)):
        spots = ([i % 70, side * (1 + i // 70)] for i in range(limits.MAX_TEAM))
        mapping[team] = [{**mapping[team][0], "name": f"{at}", "position": at} for at in spots]
    scenario = Scenario.from_dict(mapping)
    assert load(scenario_text(scenario)) == scenario

    mapping["attackers"][-1]["position"] = [35.1, 35.1]
    with pytest.raises(ScenarioError, match=r"attackers\[4999\].position: .* overlaps \[35, 35\]"):
        Scenario.from_dict(mapping)
    mapping["attackers"].append({})
    with pytest.raises(ScenarioError, match="attackers: must hold 0 to 5,000 robots, not 5,001"):
        Scenario.from_dict(mapping)


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_no_slip_of_the_hand_escapes_as_another_error(load, hall, data):
    start = data.draw(st.integers(0, len(hall)))
    end = start + data.draw(st.integers(0, 12))
    slip = data.draw(st.text("{}[]:,-?&*!|>'\"%@#<\\\n\t .e09x", max_size=4) | st.text(max_size=2))
    with contextlib.suppress(ScenarioError):
        scenario = load(hall[:start] + slip + hall[end:])
        assert Scenario.from_dict(scenario.to_dict()) == scenario
