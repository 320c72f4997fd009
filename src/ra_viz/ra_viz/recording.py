"""Record a game as a ROS 2 bag, and read it back. Neither needs ROS."""

import json
import math
import os
import struct
import time
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ra_core.errors import InputError
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Frame, Outcome, Withdrawal
from ra_viz.aside import WriterAside, has_room
from ra_viz.bag import frames, messages, orders
from ra_viz.bag.cdr import SECOND
from ra_viz.bag.storage import read_bag
from ra_viz.bag.writer import DUTIES, EVENTS, ROBOTS, Writer
from ra_viz.files import writing
from ra_viz.rviz import write_config
from ra_viz.stage import Stage

FORMAT_VERSION = 1
FOLDER = "recording"

_NOTE = "reach_avoid"
# How many of each are kept while the fastest robot crosses the domain: the fewest, the most, and
# how many there would be for one robot. So a swarm does not bloat the bag.
_FRAMES_ACROSS, _MARKERS_ACROSS = (100, 400, 100_000), (8, 200, 3000)
# So many edges of walls weigh as much as a robot.
_EDGES_PER_ROBOT = 200
# Markers are played back in real time, so they need come no faster than this, in seconds.
_MARKER_PERIOD = 0.2
# The most seconds, of the game or of the wall clock, that a kill can cost.
_AT_RISK = 0.5


class Recorder:
    """Records the frames that it is called with in `folder/recording`, as `play`'s `observe`.

    Use it in a `with` statement, or call `close`.

    Args:
        margins: What the game's promise is net of, to be kept with it.
        aside: Draw and write in a forked process, if there is a second core for it.

    Raises:
        InputError: The folder holds a recording already, or a shape is a `ConvexSet`.
        RunError: The disk is full. What was recorded until then can still be opened.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
        scenario: Scenario,
        margins: Margins | None = None,
        *,
        aside: bool = False,
    ) -> None:
        path, note = Path(folder, FOLDER), _note(scenario, margins)
        if path.exists():
            raise InputError(f"{path} exists, and a recording is never overwritten")
        with writing(path):
            path.mkdir(parents=True)
        stage = Stage(scenario)
        write_config(scenario, path)
        make = partial(Writer, path, stage, {_NOTE: note})
        self._writer = WriterAside(make) if aside and has_room() else make()
        robots, walls = len(scenario.robots), stage.walls
        self._frames_due = _Every(_period(scenario, robots, *_FRAMES_ACROSS))
        drawn = robots + (len(walls.edges) // _EDGES_PER_ROBOT if walls else 0)
        self._markers_due = _Every(max(_period(scenario, drawn, *_MARKERS_ACROSS), _MARKER_PERIOD))
        self._commit_due, self._wall_commit_due = _Every(_AT_RISK), _Every(_AT_RISK)
        self._undrawn: Frame | None = None
        self._written: Frame | None = None
        self._withdrawals: dict[Withdrawal, bool] = {}

    def __call__(self, frame: Frame) -> None:
        now = frame.state.time
        self._undrawn = None
        for withdrawal in frame.decision.assignment.withdrawn:
            self._withdrawals.setdefault(withdrawal, False)
        commit, draw = self._commit_due(now), self._markers_due(now)
        if self._frames_due(now) or commit or draw:
            self._write(frame, draw)
        if commit or self._wall_commit_due(time.monotonic()):
            self._writer.commit()
        self._undrawn = None if draw else frame

    def close(self) -> None:
        """Record the last frame in full, and index the bag."""
        last, self._undrawn = self._undrawn, None
        with closing(self._writer):
            if last is not None:
                self._write(last, draw=True)

    def __enter__(self) -> "Recorder":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _write(self, frame: Frame, draw: bool) -> None:
        if frame is not self._written:
            self._written = frame
            untold = [withdrawal for withdrawal, told in self._withdrawals.items() if not told]
            self._withdrawals |= dict.fromkeys(untold, True)
            self._writer.write(frame, untold)
        if draw:
            self._writer.draw(frame)


@dataclass(frozen=True, eq=False)
class Recording:
    """A recorded game. It has at least one frame."""

    scenario: Scenario
    frames: tuple[Frame, ...]
    withdrawn: tuple[Withdrawal, ...]

    @property
    def times(self) -> list[float]:
        return [frame.state.time for frame in self.frames]

    @property
    def finished(self) -> bool:
        """Whether the game was played to its end, or until all who were left were locked out."""
        last, assignment = self.frames[-1].state, self.frames[-1].decision.assignment
        closed = assignment.fence is None or assignment.fence.closed
        left = last.active.sum() - closed * len(assignment.locked_out(last.active))
        return not left or last.time >= self.scenario.max_duration - 1 / SECOND


def find_recording(source: str | os.PathLike[str]) -> Path:
    """The MCAP file, given a run's folder, its `recording` folder or the file itself."""
    path = Path(source)
    found = [path] if path.is_file() else [*path.glob(f"{FOLDER}/*.mcap"), *path.glob("*.mcap")]
    if not found:
        cause = "holds no recording" if path.is_dir() else "does not exist"
        raise InputError(f"{path} {cause}: name the folder of a run whose game began")
    return found[0]


def read_recording(source: str | os.PathLike[str]) -> Recording:
    """Read a recording, as far as it goes if its run was cut short.

    Raises:
        InputError: It is missing, not one of ours, of a newer format, damaged or empty.
    """
    path = find_recording(source)
    try:
        return _read(path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, LookupError, TypeError, struct.error) as error:
        raise InputError(f"{path}: the recording is damaged ({error})") from None


def _read(path: Path) -> Recording:
    records = read_bag(path)
    note = next((note for name, _, note in records if name == _NOTE), None)
    if note is None:
        raise InputError("this is not a recording of a reach-avoid game")
    if int(note["format_version"]) > FORMAT_VERSION:
        raise InputError(
            f"its format version is {note['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}: upgrade reach-avoid"
        )
    scenario = Scenario.from_dict(json.loads(note["scenario"]))
    outcomes: tuple[Outcome, ...] = ()
    played, withdrawn, duties = [], [], orders.from_json(orders.NONE)
    for topic, stamp, data in records:
        if topic == ROBOTS:
            table = messages.decode_table(data)
            played.append(frames.from_table(table, scenario, stamp / SECOND, outcomes, **duties))
        elif topic == DUTIES:
            duties = orders.from_json(messages.decode_string(data))
        elif topic == EVENTS:
            event = frames.from_json(messages.decode_string(data))
            if isinstance(event, Outcome):
                outcomes += (event,)
            else:
                withdrawn.append(event)
    if not played:
        raise InputError("the recording is empty: its run ended before the game began")
    return Recording(scenario, tuple(played), tuple(withdrawn))


class _Every:
    """Says yes the first time that it is asked, and then once in each period."""

    def __init__(self, period: float) -> None:
        self._period, self._last = period, -math.inf

    def __call__(self, now: float) -> bool:
        count = (now + 1 / SECOND) // self._period
        due, self._last = count > self._last, count
        return due


def _period(scenario: Scenario, robots: int, fewest: int, most: int, for_one: int) -> float:
    """In game seconds, rounded to one digit."""
    fastest = max((robot.max_speed for robot in scenario.robots), default=1.0)
    count = np.clip(for_one / max(robots, 1), fewest, most)
    return float(f"{scenario.size / fastest / count:.1g}")


def _note(scenario: Scenario, margins: Margins | None) -> dict[str, str]:
    try:
        note = {"format_version": FORMAT_VERSION, "scenario": scenario.to_dict()}
    except ValueError as error:
        raise InputError(f"this game cannot be recorded: {error}") from None
    if margins is not None:
        note["margins"] = {key: np.asarray(each).tolist() for key, each in asdict(margins).items()}
    return {key: json.dumps(value) for key, value in note.items()}
