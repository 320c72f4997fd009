"""The marker node and the recorder node, on a graph of real processes."""

import signal
from contextlib import closing

import pytest

from ra_bringup.graph import GraphOptions
from ra_viz.recording import read_recording

pytestmark = pytest.mark.ros


def test_a_game_is_shown_and_recorded_across_a_reset(ros_environment, write_field, tmp_path):
    from graph_rig import Rig
    from std_srvs.srv import Trigger
    from visualization_msgs.msg import Marker, MarkerArray

    options = GraphOptions(rviz=True, speed=4.0, out=str(tmp_path))
    with closing(Rig(write_field(2.5), options, tmp_path)) as rig:
        rig.watch(MarkerArray, "game/markers", lambda array: array.markers)
        rig.until(lambda: len(rig.heard["game/markers"]) > 1)
        rig.call(Trigger, "simulator/reset")
        rig.until(lambda: "3 captured" in rig.last("game/markers")[-1].text)
        rig.until(lambda: "recorder" not in rig.processes.running)
        first, outcomes = rig.heard["game/markers"][0], rig.score.result.outcomes

    assert first[0].action == Marker.DELETEALL
    assert {marker.text for marker in first if marker.ns == "names"} == set(rig.names)
    assert any(marker.ns == "srs" and marker.type == Marker.TRIANGLE_LIST for marker in first)
    assert not read_recording(tmp_path / "recording-1").finished
    recording = read_recording(tmp_path)
    assert recording.finished
    assert recording.times == sorted(recording.times)
    assert recording.frames[-1].outcomes == outcomes


def test_the_recorder_is_not_ready_before_it_hears_the_promise(
    ros_environment, write_field, tmp_path
):
    from graph_rig import Rig

    from ra_msgs.msg import Ready
    from ra_ros import links

    options = GraphOptions(out=str(tmp_path))
    with closing(Rig(write_field(2), options, tmp_path)) as rig:
        rig.signal("allocator", signal.SIGSTOP)
        rig.watch(Ready, links.READY, lambda ready: ready.node)
        rig.until(lambda: "/recorder" in rig.diagnoses())
        so_far = rig.heard[links.READY].count("attackers")
        rig.until(lambda: rig.heard[links.READY].count("attackers") > so_far + 10)
        assert "recorder" not in rig.heard[links.READY]
        rig.signal("allocator", signal.SIGCONT)
        rig.until(lambda: "recorder" not in rig.processes.running)
        promise = rig.score.result.guaranteed_at_start

    first = read_recording(tmp_path).frames[0]
    assert first.decision.assignment.guaranteed + len(first.outcomes) == promise == 3


def test_the_final_score_is_repeated_although_all_have_acknowledged_it(
    ros_environment, write_field, tmp_path
):
    """rmw_zenoh says so at once, so the referee must go by whether its listeners have left."""
    from graph_rig import Rig

    from ra_msgs.msg import Score
    from ra_ros import links, qos

    with closing(Rig(write_field(1), GraphOptions(), tmp_path)) as rig:
        rig.node.create_subscription(Score, links.SCORE, lambda _: None, qos.latched())
        rig.until(lambda: not rig.processes.running)
        assert sum(score.finished for score in rig.heard[links.SCORE]) > 3
