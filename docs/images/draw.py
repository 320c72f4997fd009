"""Remake the README's GIF and the method page's figures: `python docs/images/draw.py`."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ra_bringup.bundled import scenario_path
from ra_core import Box, Robot, Scenario, analyze, load_scenario
from ra_core.placement import place
from ra_viz import figures, palette
from ra_viz.canvas import RAYS, Canvas
from ra_viz.picture import write_gif
from ra_viz.placement import plot_placement
from ra_viz.plots import plot_analysis
from ra_viz.recording import read_recording
from ra_viz.stage import Region, Stage

HERE = Path(__file__).parent
ARENA, TARGET = Box((-3, -3), (3, 3)), Box((-1, 2.3), (1, 3))
Point = tuple[float, float]


def one_attacker(at: Point, defenders: list[Point], ratio: float = 1.0) -> Scenario:
    team = (Robot(f"d{i + 1}", each, ratio, capture_radius=0.5) for i, each in enumerate(defenders))
    return Scenario(ARENA, TARGET, tuple(team), (Robot("a", at, 1.0),))


def draw_panel(canvas: Canvas, steering: bool) -> None:
    """The attacker's SRS against the team and, with `steering`, where the team heads."""
    stage, scenario = canvas.stage, canvas.stage.scenario
    analysis, team = analyze(scenario), range(len(scenario.defenders))
    state, waypoint = analysis.state, analysis.waypoints
    canvas.floor()
    canvas.regions([Region(0, bool(analysis.stoppable[0]), stage.srs(state, 0, team, RAYS[2]))])
    canvas.walls()
    canvas.capture_regions(state)
    if steering:
        canvas.target()
        canvas.lines(stage.place(np.stack([waypoint, TARGET.project(waypoint)], 1)), palette.INK, 1)
        for start in state.defenders:
            arrow = {"arrowstyle": "-|>", "color": palette.DEFENDER, "shrinkA": 6, "shrinkB": 5}
            canvas.axes.annotate("", waypoint[0], start, arrowprops=arrow)
        canvas.waypoints(stage.place(waypoint))
    canvas.robots(state, np.full(len(scenario.robots), np.pi / 2))


def draw_row(name: str, panels: dict[str, Scenario], key: list[str]) -> None:
    """Each panel's caption is a title, and after a colon the line below it."""
    figure = Figure((9, 9 / len(panels) + 0.9), facecolor=palette.PAPER)
    margin = 0.48 / figure.get_figheight()
    figure.subplots_adjust(left=0.01, right=0.99, bottom=margin, top=1 - margin, wspace=0.03)
    for axes, (caption, scenario) in zip(
        figure.subplots(1, len(panels)), panels.items(), strict=True
    ):
        stage = Stage(scenario)
        stage.radii *= 0.6 * len(panels)
        canvas, (title, line) = Canvas(axes, stage), caption.split(": ")
        draw_panel(canvas, steering="waypoint" in key)
        canvas.label(title, (-3, 3), (0, 28), palette.INK, ha="left", size=11, weight="bold")
        canvas.label(line, (-3, 3), (0, 13), palette.WALL, ha="left")
    figures.key(figure, key, columns=len(key))
    figures.save(figure, HERE / name, dpi=130)


def draw_gif(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run = [sys.executable, "-m", "ra_bringup", "run", name, "--out", folder]
        subprocess.run(run, check=True)
        write_gif(read_recording(folder), HERE / f"{name}.gif", dpi=120)


def main() -> None:
    start, pair = (0, -1), [(-1.5, 0.9), (1.8, 0.6)]
    sets = {
        "Equal speeds: bounded by a hyperbola and the walls": one_attacker(start, pair[:1]),
        "A defender 1.6 times as fast: it closes into an oval": one_attacker(start, pair[:1], 1.6),
        "A coalition: what is safe from every member": one_attacker(start, pair),
    }
    draw_row("srs.png", sets, ["defender", "capture radius", "attacker", "safe-reachable set"])
    modes = {
        "The SRS misses the target: head for its point nearest the target": one_attacker(
            (0.3, -1.6), [(-1.6, 0.4), (1.9, 0.3)]
        ),
        "The SRS meets the target: head for the shared point nearest the attacker": one_attacker(
            (1.9, 0.9), [(-2.1, 0.9), (0.1, -1.0)]
        ),
    }
    symbols = ["waypoint", "clearance", "target", "SRS, sure to be stopped", "SRS, not promised"]
    draw_row("modes.png", modes, symbols)

    indoor = load_scenario(scenario_path("indoor"))
    plot_analysis(analyze(indoor), HERE / "allocation.png")
    plot_placement(place(load_scenario(scenario_path("office")), 2.5), HERE / "posts.png")
    draw_gif("office")


if __name__ == "__main__":
    main()
