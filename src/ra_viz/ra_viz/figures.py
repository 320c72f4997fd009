"""The sheet around a canvas: its size, its heading, its key, and the file that it goes to."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ra_core.errors import InputError
from ra_core.scenario.state import Assignment
from ra_viz import palette
from ra_viz.canvas import CROSS, DART, DASH_DOTTED, DASHED, DOTTED, projection
from ra_viz.files import replacing
from ra_viz.fonts import families_for
from ra_viz.stage import Stage

STILL_FORMATS = (".png", ".svg", ".pdf")

# In inches.
_WIDTH, _MARGIN, _HEADING, _KEY = 6.4, 0.2, 0.62, 0.78
_NOTE = 0.17


def sheet(stage: Stage, from_above: bool = False, notes: int = 0) -> tuple[Figure, Axes]:
    """A figure in the arena's proportions, with room for a heading, `notes` lines and a key."""
    dimension = 2 if from_above else stage.scenario.dimension
    wide, tall = (
        np.ptp(stage.domain.corners @ projection(dimension), axis=0) + stage.scenario.size / 20
    )
    arena = (_WIDTH - 2 * _MARGIN) * float(np.clip(tall / wide, 0.25, 1.0))
    height = round(_HEADING + notes * _NOTE + arena + _KEY, 1)
    figure = Figure((_WIDTH, height), facecolor=palette.PAPER)
    FigureCanvasAgg(figure)
    box = (_MARGIN / _WIDTH, _KEY / height, 1 - 2 * _MARGIN / _WIDTH, arena / height)
    return figure, figure.add_axes(box)


def heading(figure: Figure, title: str, subtitle: str, notes: Sequence[str] = ()) -> None:
    width, height = figure.get_size_inches()
    place: dict[str, Any] = {"x": 0.38 / width, "va": "baseline", "parse_math": False}
    place["family"] = families_for("".join([title, subtitle, *notes]))
    figure.text(y=1 - 0.32 / height, s=title, size=12, weight="bold", color=palette.INK, **place)
    figure.text(y=1 - 0.55 / height, s=subtitle, size=9.5, color=palette.WALL, **place)
    for line, note in enumerate(notes, 1):
        y = 1 - (0.57 + line * _NOTE) / height
        figure.text(y=y, s=note, size=8 * min(1, 100 / len(note)), color=palette.INK, **place)


def key(figure: Figure, labels: Sequence[str], columns: int = 4) -> None:
    """Explain the symbols that `labels` name, at the foot of the figure."""
    symbols = _symbols()
    figure.legend(
        [symbols[label] for label in labels],
        labels,
        loc="lower center",
        ncols=columns,
        frameon=False,
        fontsize=8.5,
        labelcolor=palette.INK,
        columnspacing=1.4,
        handlelength=1.7,
        handletextpad=0.6,
    )


def duty_labels(assignments: Iterable[Assignment]) -> list[str]:
    """What the key must explain of these, beyond pairs."""
    used = [(each.fence is not None, bool(each.gates)) for each in assignments]
    fence, gates = map(any, zip(*used, strict=True)) if used else (False, False)
    return ["post", "fence"] * fence + ["gate"] * gates


def still_path(path: str | os.PathLike[str]) -> Path:
    """The path, if it names a kind of picture that can be written; else `InputError`."""
    if Path(path).suffix.lower() not in STILL_FORMATS:
        raise InputError(f"{path}: a picture's name must end in {', '.join(STILL_FORMATS)}")
    return Path(path)


def save(figure: Figure, path: Path, dpi: int = 160) -> Path:
    with replacing(path) as draft:
        figure.savefig(draft, dpi=dpi)
    return path


def _symbols() -> dict[str, Any]:
    def spot(marker: Any, colour: str, size: float, mew: float = 0, **style: Any) -> Line2D:
        return Line2D([], [], ls="", marker=marker, color=colour, ms=size, mew=mew, **style)

    def area(colour: str, **style: Any) -> Patch:
        return Patch(facecolor=to_rgba(colour, 0.2), edgecolor=colour, **style)

    return {
        "defender": spot("o", palette.DEFENDER, 8),
        "attacker": spot(DART, palette.ATTACKER, 11),
        "captured": spot(CROSS, palette.OUT_OF_PLAY, 8),
        "arrived": spot("*", palette.ATTACKER, 12),
        "waypoint": spot("D", palette.INK, 5),
        "capture radius": spot("o", palette.DEFENDER, 10, mfc="none", mew=0.8),
        "coalition": Line2D([], [], ls=DOTTED, color=palette.WALL, lw=1.2),
        "clearance": Line2D([], [], color=palette.INK, lw=1),
        "post": spot("s", palette.FENCE, 8, mfc="none", mew=0.8),
        "fence": Line2D([], [], color=palette.FENCE, lw=2.4),
        "gate": Line2D([], [], ls=DASH_DOTTED, color=palette.FENCE, lw=1.4),
        "target": area(palette.TARGET, hatch="////"),
        "safe-reachable set": area(palette.STOPPED),
        "SRS, sure to be stopped": area(palette.STOPPED),
        "SRS, not promised": area(palette.LOOSE, ls=DASHED),
        "gets through": area(palette.LOOSE, hatch="...", ls=DASHED),
    }
