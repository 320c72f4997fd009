"""The markers as a viewer gets them: decoded from their bytes by `rosbags`."""

from dataclasses import replace

import numpy as np
import pytest
from rosbags.typesys import Stores, get_typestore
from ruamel.yaml import YAML
from scipy.spatial import ConvexHull

from ra_core import Scenario
from ra_viz import palette
from ra_viz.bag.messages import MARKER_ARRAY, encode_markers
from ra_viz.markers import Painter, fixed_frame
from ra_viz.rviz import write_config
from ra_viz.stage import Stage, Trails

LINE_LIST, TEXT, TRIANGLE_LIST, DELETEALL = 5, 9, 11, 3
TYPES = get_typestore(Stores.ROS2_HUMBLE)


def drawn(scenario, frames):
    stage = Stage(scenario)
    paint = Painter(stage)
    for frame in frames:
        data = encode_markers(paint(frame), 0, fixed_frame(stage))
        yield TYPES.deserialize_cdr(data, MARKER_ARRAY).markers


def points_of(marker):
    return np.array([(point.x, point.y, point.z) for point in marker.points]).reshape(-1, 3)


def colour_of(marker):
    return "#" + bytes(round(255 * getattr(marker.color, name)) for name in "rgb").hex()


def test_no_marker_breaks_a_rule_of_rviz_2(any_game, scenario_of, frames_of):
    frames = frames_of(any_game)
    for markers in drawn(scenario_of(any_game), [*frames[:: len(frames) // 3 + 1], *frames[-2:]]):
        assert markers[0].action == DELETEALL
        assert len({(marker.ns, marker.id) for marker in markers}) == len(markers)
        for marker in markers[1:]:
            scale, at, points = marker.scale, marker.pose.position, points_of(marker)
            assert np.isfinite([*points.flat, at.x, at.y, at.z, scale.x]).all()
            assert min(scale.x, scale.y, scale.z, marker.color.a) > 0
            assert marker.pose.orientation.w == 1
            assert len(marker.colors) in (0, len(points))
            assert marker.text.isascii()
            assert bool(marker.text) == (marker.type == TEXT) == (len(points) == 0)
            assert len(points) % {LINE_LIST: 2, TRIANGLE_LIST: 3}.get(marker.type, 1) == 0
        assert {"domain", "target", "score"} <= {marker.ns for marker in markers}


@pytest.mark.parametrize("name", ["hall", "sky"])
def test_each_kind_has_its_own_namespace(name, scenario_of, frames_of):
    *_, markers = drawn(scenario_of(name), frames_of(name)[:20:10])
    assert {marker.ns for marker in markers[1:]} == {
        *("domain", "target", "robots", "names", "trails"),
        *("capture", "srs", "waypoints", "assignment", "score"),
    }


def test_drawn_boundary_meets_the_srs_constraint(open_game, scenario_of, frames_of, slack):
    scenario, frames = scenario_of(open_game), frames_of(open_game)
    stage = Stage(scenario)
    for frame in [*frames[:: len(frames) // 4 + 1], *frames[-2:]]:
        regions = stage.regions(frame, rays=160)
        assert len(regions) == frame.state.active.sum()
        for attacker, _, solid in regions:
            against = frame.decision.assignment.coalition(attacker) or range(
                len(scenario.defenders)
            )
            corners = solid.corners[:, : scenario.dimension] + stage.origin
            error = slack(scenario, frame.state, attacker, against, corners)
            assert np.abs(error).max() < 1e-6 * scenario.size


@pytest.mark.parametrize(("name", "least"), [("hall", 0.99), ("lens", 0.99), ("sky", 0.88)])
def test_drawn_srs_leaves_little_of_the_true_one_out(name, least, scenario_of, frames_of, slack):
    scenario, frame = scenario_of(name), frames_of(name)[0]
    alone = replace(frame.state, active=np.arange(len(scenario.attackers)) == 0)
    (markers,) = drawn(scenario, [replace(frame, state=alone)])
    (mesh,) = (each for each in markers if each.ns == "srs" and each.type == TRIANGLE_LIST)
    corners, against = (
        points_of(mesh)[:, : scenario.dimension],
        frame.decision.assignment.coalition(0),
    )
    assert np.abs(slack(scenario, alone, 0, against, corners)).max() < 1e-6

    samples = np.random.default_rng(0).uniform(
        *scenario.domain.bounds, (20_000, scenario.dimension)
    )
    inside = samples[slack(scenario, alone, 0, against, samples) > 0]
    planes = ConvexHull(corners).equations
    assert (inside @ planes[:, :-1].T + planes[:, -1] <= 0).all(axis=1).mean() > least


def test_srs_is_coloured_by_whether_its_coalition_wins(scenario_of, frames_of):
    (markers,) = drawn(scenario_of("hall"), frames_of("hall")[:1])
    meshes = [each for each in markers if each.ns == "srs" and each.type == TRIANGLE_LIST]
    northmost = {colour_of(mesh): points_of(mesh)[:, 1].max() for mesh in meshes}
    assert northmost[palette.STOPPED] < 2.4 < northmost[palette.LOOSE]


def test_an_attacker_seen_from_above_is_not_left_to_rviz_to_shade(scenario_of, frames_of):
    """RViz 2 draws the top of a CUBE_LIST's cube at half its brightness."""
    (markers,) = drawn(scenario_of("hall"), frames_of("hall")[:1])
    orange = [
        each for each in markers if (each.ns, colour_of(each)) == ("robots", palette.ATTACKER)
    ]
    cubes, lids = orange
    assert lids.type == TRIANGLE_LIST and len(lids.colors) == 6 * len(cubes.points)
    offsets = points_of(lids).reshape(-1, 6, 3) - points_of(cubes)[:, None]
    assert np.allclose(np.abs(offsets[..., :2]), cubes.scale.x / 2)
    assert (offsets[..., 2] > cubes.scale.z / 2).all()


def test_a_name_that_rviz_has_no_letter_of_gives_way_to_a_number(scenario_of, frames_of):
    hall = scenario_of("hall")
    team = [
        replace(each, name=name) for each, name in zip(hall.defenders, ["Süd", "守卫"], strict=True)
    ]
    (markers,) = drawn(replace(hall, defenders=tuple(team)), frames_of("hall")[:1])
    assert [each.text for each in markers if each.ns == "names"][:2] == ["Sud", "defender 2"]


@pytest.mark.parametrize(("model", "reach"), [("point", 0), ("iris", 0.384)])
def test_a_quadrotors_rotors_span_its_body(model, reach, scenario_of, frames_of):
    told = scenario_of("sky").to_dict()
    told["defenders"][0] |= {"model": model, "capture_radius": 1.5}
    (markers,) = drawn(Scenario.from_dict(told), frames_of("sky")[:1])
    lines = [points_of(each) for each in markers if (each.ns, each.type) == ("robots", LINE_LIST)]
    farthest = max((np.linalg.norm(each - (1, 1, 2), axis=1).max() for each in lines), default=0)
    assert farthest == pytest.approx(reach, rel=0.02)


def test_score_does_not_count_a_captured_attacker_twice(scenario_of, frames_of):
    (markers,) = drawn(scenario_of("hall"), frames_of("hall")[-1:])
    assert markers[-1].text.endswith("0 guaranteed, 2 captured, 1 arrived")


def test_single_precision_does_not_blur_a_far_arena(scenario_of, frames_of):
    (markers,) = drawn(scenario_of("utm"), frames_of("utm")[:1])
    assert {marker.header.frame_id for marker in markers} == {"arena"}
    assert max(np.abs(points_of(marker)).max(initial=0) for marker in markers) < 100


def test_trails_keep_their_ends_and_do_not_grow(scenario_of, frames_of):
    stage, frames = Stage(scenario_of("hall")), frames_of("hall")
    trails = Trails(stage, most=16)
    *_, last = grown = [trails.extend(frame.state) for frame in frames]
    assert max(map(len, grown)) <= 17 < len(frames)
    assert (last[[0, -1]] == [stage.positions(frames[k].state) for k in (0, -1)]).all()


@pytest.mark.parametrize("name", ["sky", "utm", "10 cm", "10 km"])
def test_rviz_config_looks_at_the_arena(name, scenario_of, tmp_path):
    scenario = scenario_of(name)
    stage = Stage(scenario)
    manager = YAML(typ="safe").load(write_config(scenario, tmp_path))["Visualization Manager"]
    view, display = manager["Views"]["Current"], manager["Displays"][0]
    assert display["Class"] == "rviz_default_plugins/MarkerArray"
    assert display["Topic"]["Value"] == "game/markers"
    assert manager["Global Options"]["Fixed Frame"] == fixed_frame(stage)
    focus = [view["Focal Point"][axis] for axis in "XYZ"][: scenario.dimension] + stage.origin
    assert np.abs(focus - np.mean(scenario.domain.bounds, axis=0)).max() < 1e-4 * scenario.size
    assert view["Near Clip Distance"] < scenario.size < view["Distance"] < 2 * scenario.size
