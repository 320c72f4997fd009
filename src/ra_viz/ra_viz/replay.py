"""The replay: one HTML file that plays a recording in any browser, offline."""

import base64
import html
import json
import math
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from ra_core.numerics import rows
from ra_core.numerics.arrays import Floats
from ra_core.scenario.state import Frame
from ra_viz import palette
from ra_viz.duties import Duties, reasons
from ra_viz.files import replacing
from ra_viz.recording import FOLDER, Recording, find_recording, read_recording
from ra_viz.scenery import Body
from ra_viz.solids import hull
from ra_viz.stacks import Stack
from ra_viz.stage import Score, Stage

PAGE = "replay.html"

_SCRIPTS = ("geometry.js", "game.js", "sketch.js", "view.js", "timeline.js", "player.js")
# Frames are dropped evenly to keep them within this many bytes, and the page within 10 MB.
_BUDGET = 5_000_000
_MOST_REASONS = 12
# Among walls: the most frames whose sets are stored, the most sets, their detail and their bytes.
_SET_FRAMES, _SETS, _SET_RAYS, _SET_BUDGET = 150, 750, 400, 3_000_000


def write_replay(
    source: str | os.PathLike[str], path: str | os.PathLike[str] | None = None
) -> Path:
    """Make the page from a run's folder or recording; by default `replay.html` in that folder.

    Raises:
        InputError: The recording cannot be read.
        RunError: The page cannot be written.
    """
    recording, home = read_recording(source), find_recording(source).parent
    run = home.parent if home.name == FOLDER else home
    path = run / PAGE if path is None else path
    with replacing(Path(path)) as draft:
        draft.write_text(_page(recording, _faults(run)), encoding="utf-8")
    return Path(path)


def _faults(run: Path) -> list[dict[str, Any]]:
    """Why the game does not count, if the result beside its recording says so."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        faults = json.loads((run / "result.json").read_text(encoding="utf-8"))["faults"]
        return [{key: each[key] for key in ("time", "robot", "cause")} for each in faults]
    return []


def _page(recording: Recording, faults: list[dict[str, Any]]) -> str:
    def asset(name: str) -> str:
        return (files(__package__) / "page" / name).read_text(encoding="utf-8")

    colours = {name.lower(): value for name, value in vars(palette).items() if name.isupper()}
    variables = "".join(f"--{name}: {value}; " for name, value in colours.items())
    parts = {
        "title": html.escape(recording.scenario.name),
        "style": f":root {{ {variables}}}\n{asset('style.css')}",
        # With no "<" in it, no name can end the script element.
        "data": json.dumps(_data(recording) | {"colours": colours, "faults": faults}).replace(
            "<", "\\u003c"
        ),
        "script": "\n".join(map(asset, _SCRIPTS)),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], asset("page.html"))


def _data(recording: Recording) -> dict[str, Any]:
    """All that the page knows. In the open it casts the safe-reachable sets itself."""
    scenario, stage = recording.scenario, Stage(recording.scenario)
    stride = math.ceil(len(recording.frames) * len(_numbers(stage, recording.frames[0])) / _BUDGET)
    frames = [*recording.frames[: -1 : max(stride, 1)], recording.frames[-1]]
    limits = scenario.arena.enclosure.rows.copy()
    limits[:, rows.ANCHOR : rows.WEIGHTS] -= rows.lift(stage.origin)
    return {
        "dimension": scenario.dimension,
        "size": scenario.size,
        "share": stage.share,
        "domain": _body(stage.domain, scenario.size),
        "ground": _body(stage.ground, scenario.size),
        "walls": stage.walls and _body(stage.walls, scenario.size),
        "targets": [_body(piece, scenario.size) for piece in stage.targets],
        "landmarks": [] if stage.walls else stage.landmarks.tolist(),
        "limits": limits.tolist(),
        "sets": stage.walls and _walled_sets(stage, frames),
        "defenders": len(scenario.defenders),
        "robots": [
            {
                "name": robot.name,
                "speed": robot.max_speed,
                "captureRadius": robot.capture_radius,
                "radius": stage.radii[index],
                "wheeled": bool(stage.wheeled[index]),
                "rotors": bool(stage.rotors[index]),
            }
            for index, robot in enumerate(scenario.robots)
        ],
        "duties": _changes(_duties(stage, frame) for frame in frames),
        "reasons": _changes(
            reasons(scenario, each.state, each.decision.assignment, _MOST_REASONS)
            for each in frames
        ),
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
    stopped = np.isin(np.arange(len(state.attackers)), [*assignment.winning, *assignment.shut_out])
    waypoints = np.concatenate([state.defenders * np.nan, frame.decision.waypoints])
    columns = [
        stage.positions(state),
        frame.headings,
        np.concatenate([state.available, state.active]),
        np.concatenate([assignment.attacker_of, stopped]),
        stage.place(waypoints),
    ]
    return np.column_stack(columns).astype("<f4").tobytes()


def _listed(points: Floats, size: float) -> Any:
    return points.round(6 - math.floor(math.log10(size))).tolist()


def _changes(values: Iterable[Any]) -> list[dict[str, Any]]:
    """Of a value for each frame, those that differ from the one before."""
    runs = groupby(enumerate(values), key=lambda each: each[1])
    return [{"frame": next(run)[0], "value": value} for value, run in runs]


def _duties(stage: Stage, frame: Frame) -> dict[str, Any]:
    duties = Duties.of(stage, frame.state, frame.decision.assignment)
    drawn = {
        "posts": duties.posts,
        "fence": duties.strokes(stage.scenario.size),
        "gates": duties.gates,
    }
    listed = {name: _listed(points, stage.scenario.size) for name, points in drawn.items()}
    return listed | {"closed": duties.closed}


def _body(body: Body, size: float) -> dict[str, Any]:
    listed = partial(_listed, size=size)
    if not isinstance(body, Stack):
        return {"corners": listed(body.corners), "edges": listed(body.edges)}
    return {
        "corners": listed(hull(body.corners).corners) if len(body.corners) else [],
        "edges": listed(body.edges) if len(body.sides) else [],
        "lids": [listed(ring) for ring in body.lids],
        "sides": listed(body.sides),
    }


def _walled_sets(stage: Stage, frames: list[Frame]) -> list[dict[str, Any]]:
    """For some frames, each active attacker's set: its height, and rings of x, y, x, y..."""
    scenario, most = stage.scenario, _SETS // max(len(stage.scenario.attackers), 1)
    stride = math.ceil(len(frames) / np.clip(most, 10, _SET_FRAMES))
    decimals, stored = 4 - math.floor(math.log10(scenario.size)), []
    for index in sorted({*range(0, len(frames), stride), len(frames) - 1}):
        sets = {
            attacker: [rings[0][0, 2], *(r[:, :2].round(decimals).ravel().tolist() for r in rings)]
            for attacker, _, body in stage.regions(frames[index], _SET_RAYS)
            if isinstance(body, Stack) and (rings := body.lids)
        }
        stored.append({"frame": index, "value": sets})
    return stored[:: math.ceil(len(json.dumps(stored)) / _SET_BUDGET)]
