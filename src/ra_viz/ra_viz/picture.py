"""Frames of a game as pictures: an array of pixels, a PNG, SVG or PDF file, or a GIF."""

import os
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats, lengths
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Assignment, Decision, Frame, Outcome, State
from ra_viz import figures
from ra_viz.canvas import Canvas
from ra_viz.duties import MOST_REASONS, beyond_pairs, reasons
from ra_viz.files import replacing
from ra_viz.recording import Recording
from ra_viz.stage import Score, Stage, Trails

_SYMBOLS = ("defender", "attacker", "captured", "arrived", "waypoint", "coalition")
_AREAS = ("target", "capture radius", "SRS, sure to be stopped", "SRS, not promised")
_GIF_FRAMES, _GIF_FRAME_MS, _GIF_REST_MS = 100, 80, 1500
_GIF_TINTS, _GIF_BLENDS = 24, 72


class Renderer:
    """Turns a game's frames, in order, into pixels (height, width, 3) of `uint8`.

    A bare `State` is drawn with nobody assigned. When time runs back, the trails start anew.

    Args:
        ahead: The frames to come. If they have more than pairs to show, such as a fence, room is
            made for it in the key and for why each attacker is stopped.
    """

    def __init__(self, scenario: Scenario, dpi: int = 100, ahead: Sequence[Frame] = ()) -> None:
        self._stage = Stage(scenario)
        assignments = [frame.decision.assignment for frame in ahead]
        self._notes = MOST_REASONS * any(map(beyond_pairs, assignments))
        self._figure, self._axes = figures.sheet(self._stage, notes=self._notes)
        self._figure.set_dpi(dpi)
        figures.key(
            self._figure, [*_SYMBOLS, *figures.duty_labels(assignments), *_AREAS], columns=5
        )
        self._time = np.inf

    def __call__(self, frame: Frame | State) -> NDArray[np.uint8]:
        canvas = self.figure(frame).canvas
        canvas.draw()
        return np.array(canvas.buffer_rgba())[..., :3].copy()  # type: ignore[attr-defined]

    def follow(self, state: State) -> Floats:
        """Lengthen the trails without drawing."""
        if state.time < self._time:
            self._trails = Trails(self._stage, most=200)
        self._time = state.time
        return self._trails.extend(state)

    def figure(self, frame: Frame | State) -> Figure:
        """Draw a frame on this renderer's one figure."""
        scenario, axes = self._stage.scenario, self._axes
        frame = frame if isinstance(frame, Frame) else _unplanned(scenario, frame)
        trails = self.follow(frame.state)
        for drawn in (
            *axes.collections,
            *axes.lines,
            *axes.texts,
            *self._figure.texts,
        ):
            drawn.remove()
        canvas = Canvas(axes, self._stage)
        canvas.game(replace(frame, headings=_facing(self._stage, frame.headings, trails)), trails)
        canvas.scale_bar()
        subtitle = f"{_seconds(scenario, frame)}: {Score.of(frame)}"
        notes = reasons(scenario, frame.state, frame.decision.assignment)
        figures.heading(self._figure, scenario.name, subtitle, notes[: self._notes])
        return self._figure


def write_frame(
    recording: Recording, path: str | os.PathLike[str], time: float | None = None
) -> Path:
    """Draw the last frame at or before `time`, by default the game's last, as PNG, SVG or PDF.

    Raises:
        InputError: The name has another ending, or the time is not in the game.
    """
    path, times = figures.still_path(path), recording.times
    time = times[-1] if time is None else time
    if not 0 <= time <= times[-1] + 0.05:
        raise InputError(f"there is no frame at {time:g} s: the game lasts {times[-1]:g} s")
    *before, frame = recording.frames[: max(bisect_right(times, time), 1)]
    renderer = Renderer(recording.scenario, ahead=[frame])
    for each in before:
        renderer.follow(each.state)
    return figures.save(renderer.figure(frame), path)


def write_gif(recording: Recording, path: str | os.PathLike[str], dpi: int = 100) -> Path:
    """Draw the whole game as a GIF of at most ten seconds, which rests on its last frame."""
    renderer, times = Renderer(recording.scenario, dpi, recording.frames), recording.times
    shown = set(np.searchsorted(times, np.linspace(times[0], times[-1], _GIF_FRAMES)).tolist())
    pictures = []
    for index, frame in enumerate(recording.frames):
        if index in shown:
            pictures.append(renderer(frame))
        else:
            renderer.follow(frame.state)
    first, *others = _indexed(pictures)
    durations = [_GIF_FRAME_MS] * len(others) + [_GIF_REST_MS]
    with replacing(Path(path)) as draft:
        timing = {"duration": durations if others else _GIF_REST_MS, "loop": 0}
        first.save(draft, "GIF", save_all=True, append_images=others, optimize=True, **timing)
    return Path(path)


def _indexed(pictures: list[NDArray[np.uint8]]) -> list[Image.Image]:
    """With one palette for all, what stands still is stored once and does not shimmer."""
    sample = Image.fromarray(np.concatenate(pictures[:: max(len(pictures) // 6, 1)]))
    # The flat tints are kept exactly. The rest of the palette is spread over the edges' blends.
    counted: Any = sample.getcolors(sample.width * sample.height)
    tints = [tint for _, tint in sorted(counted, reverse=True)[:_GIF_TINTS]]
    palette = sample.quantize(_GIF_BLENDS, Image.Quantize.MAXCOVERAGE)
    colours = np.vstack([tints, np.reshape(palette.getpalette() or [], (-1, 3))])
    palette.putpalette(colours.ravel().tolist())
    images = [
        Image.fromarray(each).quantize(palette=palette, dither=Image.Dither.NONE)
        for each in pictures
    ]
    # Pillow matches colours to six bits, which would leave the paper a little grey.
    colours[np.asarray(images[0])[0, 0]] = pictures[0][0, 0]
    for image in images:
        image.putpalette(colours.ravel().tolist())
    return images


def _facing(stage: Stage, headings: Floats, trails: Floats) -> Floats:
    """A robot without wheels faces the way that it last moved."""
    steps = trails[-1] - trails[max(len(trails) - 3, 0)]
    moved = ~stage.wheeled & (lengths(steps) > 0)
    return np.where(moved, np.arctan2(steps[:, 1], steps[:, 0]), headings)


def _seconds(scenario: Scenario, frame: Frame) -> str:
    return f"{frame.state.time:.{1 if scenario.max_duration > 10 else 3}f} s"


def _unplanned(scenario: Scenario, state: State) -> Frame:
    """Whoever has left the game is taken to have arrived if it is in the target."""
    nowhere, nobody = state.attackers * np.nan, Assignment(np.full(len(state.defenders), NOBODY))
    arrived = scenario.target.contains(state.attackers, scenario.size / 200)
    gone = np.flatnonzero(~state.active).tolist()
    return Frame(
        state,
        Decision(np.zeros_like(state.defenders), nobody, nowhere, nowhere[:, 0]),
        np.array([robot.heading for robot in scenario.robots]),
        tuple(Outcome(state.time, j, NOBODY if arrived[j] else 0) for j in gone),
    )
