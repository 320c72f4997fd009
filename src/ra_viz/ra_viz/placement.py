"""The figure of `ra place`: the posts, their fence, and its gaps."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from ra_core.placement import Placement
from ra_core.scenario.state import opening_state
from ra_viz import figures, palette
from ra_viz.canvas import Canvas, projection
from ra_viz.duties import Duties
from ra_viz.plots import draw_axes
from ra_viz.stage import Stage


def plot_placement(placement: Placement, path: str | os.PathLike[str]) -> Path:
    """Draw it as PNG, SVG or PDF. A post that the team has nobody for is crossed."""
    path, scenario = figures.still_path(path), placement.manned
    stage, posts, gaps = Stage(scenario), placement.posts, placement.gaps
    notes = [f"The team is {len(gaps)} short: a cross marks each gap."] if len(gaps) else []
    notes.insert(0, f"No fewer than {placement.lower_bound} will do.")
    figure, axes = figures.sheet(stage, notes=len(notes))
    canvas = Canvas(axes, stage)
    manned = ~(posts[:, None] == gaps).all(axis=2).any(axis=1)

    canvas.floor()
    canvas.walls()
    canvas.target()
    canvas.capture_regions(replace(opening_state(scenario), available=manned))
    lines = stage.place(placement.lines)
    canvas.duties(Duties(stage.place(posts), lines, not len(gaps), np.empty((0, 2, 3))))
    crosses = stage.place(gaps) @ projection(scenario.dimension)
    axes.plot(*crosses.T, ls="", marker="x", color=palette.ATTACKER, ms=7, mew=2, zorder=20)
    draw_axes(canvas)

    title = f"{scenario.name}: {len(posts)} post{'s' * (len(posts) != 1)}"
    outside = f"They keep out all who start {placement.within:.3g} m or more from the target."
    figures.heading(figure, title, outside, notes)
    figures.key(figure, ["post", "fence", "target"])
    return figures.save(figure, path)
