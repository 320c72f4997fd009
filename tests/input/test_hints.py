"""A message names what was meant, or nothing; never something else."""

import json

import pytest

from ra_core.scenario.file.problem import suggest

ROBOT = ["name", "position", "max_speed", "model", "heading", "capture_radius"]
SHAPE = ["box", "ball", "cylinder", "ellipsoid", "polytope", "polygon", "map", "geo", "union"]
MODELS = ["point", "iris", "turtlebot3_burger", "create3"]


@pytest.mark.parametrize(
    ("known", "pairs"),
    [
        (ROBOT, "yaw:heading speed:max_speed maxspeed:max_speed capture_raduis:capture_radius"),
        (ROBOT, "nmae:name postion:position captureradius:capture_radius"),
        (SHAPE, "circle:ball sphere:ball rectangle:box bxo:box poligon:polygon elipsoid:ellipsoid"),
        (MODELS, "burger:turtlebot3_burger turtlebot_burger:turtlebot3_burger"),
    ],
)
def test_slips_and_other_names_for_the_same_thing_are_recognised(known, pairs):
    for word, meant in (pair.split(":") for pair in pairs.split()):
        assert f"did you mean {meant!r}" in suggest(word, known)


@pytest.mark.parametrize(
    ("known", "words"),
    [
        (ROBOT, "safety_radius sensing_radius radius min_speed max_accel rotation capture_time"),
        (SHAPE, "wall polyline cone capsule"),
        (MODELS, "turtlebot3_waffle turtlebot4_burger create2"),
    ],
)
def test_a_different_thing_gets_no_hint(known, words):
    assert [word for word in words.split() if "did you mean" in suggest(word, known)] == []


def test_a_safety_radius_is_referred_to_the_model(hall, refusal):
    assert "`model` brings its" in refusal(hall.replace("capture_radius", "safety_radius"))


def test_a_markdown_fence_is_named(hall, refusal):
    message = refusal(f"Here it is:\n```yaml\n{hall}```\n")
    assert message.startswith("game.yaml, line 2: ``` is a Markdown fence")


@pytest.mark.parametrize("comment", ["// in metres", "/* in metres */"])
@pytest.mark.parametrize("line", [1, 2, 3, 7])
def test_a_comment_in_json_is_named(hall, load, refusal, comment, line):
    lines = json.dumps(load(hall).to_dict() | {"name": "a // b"}, indent=2).split("\n")
    assert load("\n".join(lines)).name == "a // b"
    lines[line - 1] += f" {comment}"
    assert f"line {line}: {comment[:2]} starts a comment" in refusal("\n".join(lines))
