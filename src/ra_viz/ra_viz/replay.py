"""The replay: one HTML file that plays a recording in any browser, offline."""

import base64
import html
import json
import math
import os
import re
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ra_core.numerics import rows
from ra_core.scenario.state import Frame
from ra_viz import palette
from ra_viz.files import replacing
from ra_viz.recording import FOLDER, Recording, find_recording, read_recording
from ra_viz.solids import Solid
from ra_viz.stage import Score, Stage

PAGE = "replay.html"

_SCRIPTS = ("geometry.js", "game.js", "sketch.js", "view.js", "timeline.js", "player.js")
# Frames are dropped evenly to keep them within this many bytes, and the page within 10 MB.
_BUDGET = 5_000_000


def write_replay(
    source: str | os.PathLike[str], path: str | os.PathLike[str] | None = None
) -> Path:
    """Make the page from a run's folder or recording; by default `replay.html` in that folder.

    Raises:
        InputError: The recording cannot be read.
        RunError: The page cannot be written.
    """
    recording, home = read_recording(source), find_recording(source).parent
    if path is None:
        path = (home.parent if home.name == FOLDER else home) / PAGE
    with replacing(Path(path)) as draft:
        draft.write_text(_page(recording), encoding="utf-8")
    return Path(path)


def _page(recording: Recording) -> str:
    def asset(name: str) -> str:
        return (files(__package__) / "page" / name).read_text(encoding="utf-8")

    colours = {name.lower(): value for name, value in vars(palette).items() if name.isupper()}
    variables = "".join(f"--{name}: {value}; " for name, value in colours.items())
    parts = {
        "title": html.escape(recording.scenario.name),
        "style": f":root {{ {variables}}}\n{asset('style.css')}",
        # With no "<" in it, no name can end the script element.
        "data": json.dumps(_data(recording) | {"colours": colours}).replace("<", "\\u003c"),
        "script": "\n".join(map(asset, _SCRIPTS)),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], asset("page.html"))


def _data(recording: Recording) -> dict[str, Any]:
    """All that the page knows. It casts the safe-reachable sets itself, so none is stored."""
    scenario, stage = recording.scenario, Stage(recording.scenario)
    stride = math.ceil(len(recording.frames) * len(_numbers(stage, recording.frames[0])) / _BUDGET)
    frames = [*recording.frames[: -1 : max(stride, 1)], recording.frames[-1]]
    walls = scenario.domain.rows.copy()
    walls[:, rows.ANCHOR : rows.WEIGHTS] -= rows.lift(stage.origin)
    return {
        "dimension": scenario.dimension,
        "size": scenario.size,
        "share": stage.share,
        "domain": _solid(stage.domain),
        "target": _solid(stage.target),
        "ground": stage.ground.tolist(),
        "landmarks": stage.landmarks.tolist(),
        "walls": walls.tolist(),
        "defenders": len(scenario.defenders),
        "robots": [
            {
                "name": robot.name,
                "speed": robot.max_speed,
                "captureRadius": robot.capture_radius,
                "radius": stage.radii[index],
                "wheeled": bool(stage.wheeled[index]),
            }
            for index, robot in enumerate(scenario.robots)
        ],
        "times": [frame.state.time for frame in frames],
        "scores": [Score.of(frame) for frame in frames],
        "numbers": base64.b64encode(b"".join(_numbers(stage, f) for f in frames)).decode(),
        "outcomes": [vars(outcome) for outcome in frames[-1].outcomes],
        "withdrawn": [vars(withdrawal) for withdrawal in recording.withdrawn],
        "finished": recording.finished,
    }


def _numbers(stage: Stage, frame: Frame) -> bytes:
    """A row for each robot: x, y, z, heading, in play, and four more. `game.js` reads them.

    The four are a defender's attacker, or whether an attacker is sure to be stopped, and then
    its waypoint.
    """
    state, assignment = frame.state, frame.decision.assignment
    stopped = np.isin(np.arange(len(state.attackers)), list(assignment.winning))
    waypoints = np.concatenate([state.defenders * np.nan, frame.decision.waypoints])
    columns = [
        stage.positions(state),
        frame.headings,
        np.concatenate([state.available, state.active]),
        np.concatenate([assignment.attacker_of, stopped]),
        stage.place(waypoints),
    ]
    return np.column_stack(columns).astype("<f4").tobytes()


def _solid(solid: Solid) -> dict[str, Any]:
    return {"corners": solid.corners.tolist(), "edges": solid.edges.tolist()}
