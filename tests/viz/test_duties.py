"""Posts, gates and the fence, from an assignment through a recording to each view."""

import numpy as np
from PIL import Image, ImageColor

from ra_viz import palette
from ra_viz.duties import reasons
from ra_viz.markers import Painter
from ra_viz.picture import write_frame
from ra_viz.recording import read_recording
from ra_viz.stage import Score, Stage


def test_a_recording_keeps_the_fence_as_it_closes(fenced):
    recording = read_recording(fenced)
    first, last = (recording.frames[k].decision.assignment for k in (0, -1))
    assert (first.fence.closed, last.fence.closed) == (False, True)
    assert first.fence.posts == {0: (-1, 1)}
    assert first.fence.lines.tolist() == [[[-3, 1], [0, 1]]]
    assert first.fence.locked_out == first.shut_out == (0, 1)
    assert first.gates[1].sentinels.tolist() == [[3, 1], [0, 1]]
    assert first.gates[1].stands.tolist() == [[2.6, 1], [0.4, 1]]
    assert not last.gates
    assert Score.of(recording.frames[0]).guaranteed == 3


def test_a_game_that_ends_with_all_locked_out_is_not_cut_short(fenced):
    recording = read_recording(fenced)
    assert recording.frames[-1].state.active.all()
    assert recording.finished


def test_markers_show_the_duties_and_say_why(fenced):
    recording = read_recording(fenced)
    paint = Painter(Stage(recording.scenario))
    first, last = ({m.namespace: m for m in paint(recording.frames[k])} for k in (0, -1))
    assert np.allclose(first["posts"].points.mean(axis=0), (-1, 1, 0))
    assert sorted(first["gates"].points.tolist()) == [[0, 1, 0], [3, 1, 0]]
    inked = [np.ptp(each["fence"].points.reshape(-1, 2, 3), axis=1).sum() for each in (first, last)]
    assert np.allclose(inked, [1.5, 3], atol=0.1)
    assert first["reasons"].text.splitlines() == [
        "Each of a1 and a2 is locked out: the fence of d1 closes before it can get there.",
        "a3 is stopped at a gate: d2 keeps level with it across every way in.",
    ]


def test_a_picture_shows_the_fence(fenced, tmp_path):
    pixels = np.asarray(Image.open(write_frame(read_recording(fenced), tmp_path / "end.png")))
    purple = (pixels[..., :3] == ImageColor.getrgb(palette.FENCE)).all(axis=-1)
    assert purple.sum(axis=1).max() > pixels.shape[1] / 3


def test_reasons_that_do_not_fit_are_counted(scenario_of, frames_of):
    frame = frames_of("swarm")[0]
    *named, rest = reasons(scenario_of("swarm"), frame.state, frame.decision.assignment)
    assert rest == f"{Score.of(frame).guaranteed - len(named)} more are sure to be stopped."
