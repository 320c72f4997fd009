"""The bag, opened by our own reader and by `rosbags`, which shares no code with its writer."""

import json
import multiprocessing
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from mcap.data_stream import RecordBuilder
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from ruamel.yaml import YAML

from ra_core import ConvexSet, InputError, RunError
from ra_core.scenario.state import Withdrawal
from ra_viz import recording as module
from ra_viz.aside import has_room
from ra_viz.bag.messages import definition
from ra_viz.bag.storage import read_bag
from ra_viz.bag.writer import TOPICS
from ra_viz.recording import Recorder, find_recording, read_recording

VERSION_1 = Path(__file__).parent / "version_1" / "recording.mcap"

# Records a game in which nobody moves, without loading the solver. Arguments: see `record_with`.
STANDSTILL = """
import itertools, json, os, resource, signal, sys
import numpy as np
from ra_core import Assignment, Decision, Frame, RunError, State
from ra_viz.recording import Recorder, read_recording

folder, fault, sample, where = sys.argv[1:]
game = read_recording(sample)
if fault == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))
try:
    with Recorder(folder, game.scenario, aside=where == "aside") as record:
        for tick in range(5000):
            first = game.frames[0]
            state = State(**vars(first.state) | {"time": 0.02 * tick})
            record(Frame(state, first.decision, first.headings, ()))
            if fault == "kill" and tick == 172:
                os.kill(os.getpid(), signal.SIGKILL)
except RunError as error:
    sys.exit(str(error))
"""


def messages_in(folder):
    found = {}
    with AnyReader([folder / "recording"]) as reader:
        for connection, stamp, data in reader.messages():
            message = reader.deserialize(data, connection.msgtype)
            found.setdefault(connection.topic, []).append((stamp, message))
    return found


@pytest.fixture(params=["here", "aside"])
def where(request):
    return request.param


def record_with(fault, folder, where):
    command = [sys.executable, "-c", STANDSTILL, folder, fault, VERSION_1, where]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_frames_come_back_as_they_were(any_game, frames_of, run_of, scenario_of):
    recording, played = read_recording(run_of(any_game)), frames_of(any_game)
    assert recording.scenario == scenario_of(any_game)
    assert recording.finished
    assert recording.times == sorted(set(recording.times))
    assert recording.times[-1] == pytest.approx(played[-1].state.time, abs=1e-9)
    originals = {round(frame.state.time * 1e9): frame for frame in played}
    for frame in recording.frames:
        original = originals[round(frame.state.time * 1e9)]
        for field in ("defenders", "attackers", "active", "available"):
            assert np.array_equal(getattr(frame.state, field), getattr(original.state, field))
        ours, theirs = frame.decision, original.decision
        assert np.array_equal(ours.waypoints, theirs.waypoints, equal_nan=True)
        assert np.allclose(ours.velocities, theirs.velocities, atol=1e-6)
        assert np.array_equal(ours.assignment.attacker_of, theirs.assignment.attacker_of)
        assert ours.assignment.winning == theirs.assignment.winning
        assert ours.assignment.shut_out == theirs.assignment.shut_out
        assert frame.outcomes == original.outcomes


def test_an_independent_reader_finds_the_game(run_of, scenario_of):
    found, scenario = messages_in(run_of("utm")), scenario_of("utm")
    with AnyReader([run_of("utm") / "recording"]) as reader:
        assert {each.topic: each.msgcount for each in reader.connections if each.msgcount} == {
            topic: len(messages) for topic, messages in found.items()
        }
    cloud = found["/game/robots"][0][1]
    offsets = {field.name: field.offset for field in cloud.fields}
    rows = cloud.data.reshape(cloud.width, cloud.point_step)
    assert (rows[:, offsets["y"] :][:, :8].copy().view("<f8")[:, 0] == scenario.starts[:, 1]).all()
    events = [json.loads(message.data) for _, message in found["/game/events"]]
    assert sorted(event["defender"] >= 0 for event in events) == [False, True, True]
    assert "2 captured, 1 arrived" in found["/game/markers"][-1][1].markers[-1].text
    arena, first = (each.transform.translation for each in found["/tf"][0][1].transforms[:2])
    assert (arena.x + first.x, arena.y + first.y) == pytest.approx(scenario.starts[0], abs=1e-6)


def test_a_finished_bag_is_indexed_and_states_its_version(run_of):
    with find_recording(run_of("hall")).open("rb") as file:
        reader = make_reader(file)
        assert reader.get_header().profile == "ros2"
        assert reader.get_summary().chunk_indexes
        assert next(reader.iter_metadata()).metadata["format_version"] == "1"


@pytest.mark.parametrize("distribution", [Stores.ROS2_HUMBLE, Stores.ROS2_JAZZY])
def test_message_definitions_are_those_of_ros(distribution):
    ours, theirs = get_typestore(Stores.EMPTY), get_typestore(distribution)
    for kind in TOPICS.values():
        ours.register(get_types_from_msg(definition(kind), kind))
        assert ours.hash_rihs01(kind) == theirs.hash_rihs01(kind)


def test_a_killed_run_opens_up_to_its_last_second(tmp_path, where):
    assert record_with("kill", tmp_path, where).returncode == -signal.SIGKILL
    recording = read_recording(tmp_path)
    assert not recording.finished
    assert recording.times[-1] >= 172 * 0.02 - 0.5
    assert messages_in(tmp_path)["/game/markers"][-1][0] >= (172 * 0.02 - 1) * 1e9


def test_a_killed_runs_metadata_counts_what_it_holds(tmp_path, where):
    """`ros2 bag info` reads nothing else."""
    record_with("kill", tmp_path, where)
    found = messages_in(tmp_path)
    told = YAML(typ="safe").load(tmp_path / "recording/metadata.yaml")
    assert told["rosbag2_bagfile_information"]["message_count"] == sum(map(len, found.values()))
    assert (
        told["rosbag2_bagfile_information"]["duration"]["nanoseconds"]
        == found["/game/robots"][-1][0]
    )


def test_a_full_disk_is_named_and_spoils_nothing(tmp_path, where):
    ended = record_with("full", tmp_path, where)
    assert ended.stderr == f"{find_recording(tmp_path)} cannot be written: File too large\n"
    assert len(messages_in(tmp_path)["/game/robots"]) == len(read_recording(tmp_path).frames) > 10


def test_a_recording_made_aside_holds_the_same_messages(scenario_of, frames_of, tmp_path):
    for aside in (False, True):
        with Recorder(tmp_path / str(aside), scenario_of("hall"), aside=aside) as record:
            for frame in frames_of("hall"):
                record(frame)
    here, aside = (list(read_bag(find_recording(tmp_path / name))) for name in ("False", "True"))
    assert len(here) > 50
    assert here == aside


@pytest.mark.skipif(not has_room(), reason="needs Linux and two cores")
def test_the_loss_of_the_process_that_writes_is_named(scenario_of, frames_of, tmp_path):
    others = set(multiprocessing.active_children())
    with (
        pytest.raises(RunError, match="writes the recording was killed"),
        Recorder(tmp_path, scenario_of("hall"), aside=True) as record,
    ):
        [writer] = set(multiprocessing.active_children()) - others
        writer.kill()
        for frame in frames_of("hall"):
            record(frame)


def test_ctrl_c_in_the_middle_of_a_record_spoils_nothing(
    scenario_of, frames_of, tmp_path, monkeypatch
):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Recorder(tmp_path, scenario_of("hall")) as record:
        for frame in frames_of("hall"):
            with monkeypatch.context() as patch:
                if frame.state.time > 1.3:
                    patch.setattr(RecordBuilder, "finish_record", interrupt)
                record(frame)
    assert messages_in(tmp_path)["/game/robots"][-1][0] >= 1e9


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: bytes(len(data))])
def test_a_torn_file_is_read_as_far_as_it_is_sound(damage, run_of, tmp_path):
    data = find_recording(run_of("hall")).read_bytes()
    half = len(data) // 2
    (tmp_path / "torn.mcap").write_bytes(data[:half] + damage(data[half:]))
    times = read_recording(tmp_path).times
    assert len(times) > 10
    assert times == read_recording(run_of("hall")).times[: len(times)]


def test_format_version_1_still_opens():
    """The file was written by the first release. Never write it anew."""
    recording = read_recording(VERSION_1)
    first, *_, last = recording.frames
    assert [robot.name for robot in recording.scenario.robots] == ["d1", "a1", "a2"]
    assert first.state.attackers.tolist() == [[0, -0.5], [1.5, 2]]
    assert first.decision.assignment.winning == {0: (0,)}
    assert [(each.attacker, each.captured) for each in last.outcomes] == [(0, True), (1, False)]


def test_a_newer_format_is_refused_by_name(scenario_of, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(module, "FORMAT_VERSION", 2)
        Recorder(tmp_path, scenario_of("hall")).close()
    with pytest.raises(InputError, match=r"format version is 2.*upgrade"):
        read_recording(tmp_path)


def test_what_is_no_recording_is_refused_with_the_cause(scenario_of, tmp_path):
    (tmp_path / "notes.txt").write_text("not a bag at all")
    Recorder(tmp_path / "unplayed", scenario_of("hall")).close()
    causes = {
        "gone": "does not exist",
        ".": "holds no",
        "notes.txt": "not a rec",
        "unplayed": "empty",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_recording(tmp_path / name)


def test_a_recording_is_never_overwritten(run_of, scenario_of):
    with pytest.raises(InputError, match="never overwritten"):
        Recorder(run_of("hall"), scenario_of("hall"))


def test_a_convex_set_is_refused_before_anything_is_written(scenario_of, tmp_path):
    scenario = replace(scenario_of("hall"), target=ConvexSet(lambda q: [q >= 0, q <= 1], 2))
    with pytest.raises(InputError, match="cannot be recorded"):
        Recorder(tmp_path, scenario)
    assert not list(tmp_path.iterdir())


def test_a_withdrawal_between_two_kept_frames_is_recorded_once(scenario_of, frames_of, tmp_path):
    lost = Withdrawal(0.01, 0, "d1 dropped out")
    with Recorder(tmp_path, scenario_of("hall")) as record:
        for tick, frame in enumerate(frames_of("hall")[:30]):
            told = replace(frame.decision.assignment, withdrawn=(lost,) * (tick in (1, 2, 9)))
            record(replace(frame, decision=replace(frame.decision, assignment=told)))
    assert read_recording(tmp_path).withdrawn == (lost,)


def test_a_swarm_does_not_bloat_the_bag(run_of):
    few, many = (find_recording(run_of(name)).stat().st_size for name in ("swarm", 300))
    assert many < 3 * few < 5e6
