"""The figures of `ra analyze`: who is stopped by whom, and from where an attacker gets through."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.contour import QuadContourSet
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ra_core.analysis import Analysis
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.state import Pairs, State, opening_state
from ra_core.solver import Programs
from ra_core.solver.race import Race
from ra_viz import figures, palette
from ra_viz.canvas import DASHED, RAYS, Canvas
from ra_viz.duties import Duties, beyond_pairs, reasons
from ra_viz.stacks import Stack
from ra_viz.stage import Region, Stage

# Starts tried along each axis of a map: in 2D, in each slice of 3D, and where CVXPY must solve.
_GRID, _SLICE_GRID, _SLOW_GRID = 240, 140, 24
# Among walls, each axis gets this share of them.
_AMONG_WALLS = 0.6
_SLICES = (0.125, 0.375, 0.625, 0.875)
_BLUES = LinearSegmentedColormap.from_list("clearance", ["#eaf5fc", palette.STOPPED])


def plot_analysis(analysis: Analysis, path: str | os.PathLike[str]) -> Path:
    """Draw the winning coalitions, each attacker's SRS and its clearance, as PNG, SVG or PDF.

    An attacker that is not promised is drawn against the whole team.
    """
    path, scenario, state = figures.still_path(path), analysis.scenario, analysis.state
    stage, assignment = Stage(scenario), analysis.assignment
    winning = assignment.winning
    notes = reasons(scenario, state, assignment) if beyond_pairs(assignment) else []
    figure, axes = figures.sheet(stage, notes=len(notes))
    canvas, team = Canvas(axes, stage), tuple(range(len(scenario.defenders)))
    against = {j: np.array(winning.get(j, team), int) for j in state.active.nonzero()[0].tolist()}
    sets = stage.sets(state, against, RAYS[scenario.dimension])

    canvas.floor()
    canvas.regions([Region(j, j in analysis.stopped, sets[j]) for j in against])
    canvas.walls()
    canvas.target()
    canvas.capture_regions(state)
    canvas.duties(Duties.of(stage, state, assignment))
    pairs = [(i, len(team) + j) for j, coalition in winning.items() for i in coalition]
    canvas.coalitions(stage.positions(state)[np.array(pairs, int).reshape(-1, 2)])
    if scenario.arena.plain:
        at_large = {j: own for j, own in winning.items() if own[0] not in assignment.gates}
        _draw_clearances(canvas, state, at_large)
    arrived = [outcome.attacker for outcome in analysis.outcomes if not outcome.captured]
    canvas.robots(state, _start_headings(stage), arrived)
    draw_axes(canvas)

    total = len(scenario.attackers)
    title = f"{scenario.name}: {analysis.guaranteed} of {total} sure to be stopped"
    figures.heading(figure, title, _verdict(analysis), notes)
    symbols = ["defender", "attacker", "coalition", "target"]
    symbols += ["waypoint", "clearance"] if scenario.arena.plain else []
    symbols += figures.duty_labels([assignment])
    figures.key(figure, [*symbols, "SRS, sure to be stopped", "SRS, not promised"])
    return figures.save(figure, path)


def plot_map(scenario: Scenario, path: str | os.PathLike[str]) -> Path:
    """Draw from where one attacker gets through the whole team, as PNG, SVG or PDF.

    It is as fast as the scenario's fastest attacker. A 3D map is four level slices. Among walls,
    or for a target that is not convex, the map is of the race, which promises nothing.
    """
    path, defence = figures.still_path(path), replace(scenario, attackers=())
    stage, speed = Stage(defence), _probe_speed(scenario)
    figure, whole = figures.sheet(stage, from_above=True)
    low, high = scenario.domain.bounds
    if scenario.dimension == 2:
        panels = {whole: np.empty(0)}
    else:
        heights = [np.array([low[2] + share * (high[2] - low[2])]) for share in _SLICES]
        panels = dict(zip(_quarters(figure, whole), heights, strict=True))
    maps = {axes: _clearance_map(scenario, speed, height) for axes, height in panels.items()}
    finite = np.concatenate([[0], *(each[np.isfinite(each)] for _, each in maps.values())])
    # A few nooks behind walls would take up most of the scale.
    most = np.quantile(finite, 0.98 if scenario.arena.walled else 1)
    levels = np.array(MaxNLocator(7).tick_values(0, most or scenario.size))

    for axes, (starts, clearances) in maps.items():
        canvas = Canvas(axes, stage, from_above=True)
        shading = _draw_map(canvas, stage.place(starts), clearances.clip(max=levels[-1]), levels)
        draw_axes(canvas, alone=scenario.dimension == 2)
        if scenario.dimension == 3:
            axes.label_outer()
            axes.set_title(
                f"starting at z = {panels[axes][0]:g} m", size=9, color=palette.INK, pad=2
            )
    bar = figure.colorbar(shading, ax=list(panels), fraction=0.03, pad=0.02, shrink=0.6)
    meaning = (
        "stopped, with this clearance" if scenario.arena.plain else "the team's lead in the race"
    )
    bar.set_label(f"{meaning} (m)", size=8.5, color=palette.WALL)
    bar.ax.tick_params(labelsize=8, colors=palette.WALL, length=0)
    bar.ax.set_frame_on(False)

    outside = [each[_open_starts(scenario, starts)] for starts, each in maps.values()]
    known = np.concatenate([each[~np.isnan(each)] for each in outside])
    share = np.count_nonzero(known == 0) / max(len(known), 1)
    subtitle = f"Alone, at {speed:g} m/s: from {share:.0%} of the starts outside the target."
    figures.heading(figure, f"{scenario.name}: where an attacker gets through", subtitle)
    figures.key(figure, ["gets through", "target", "defender", "capture radius"])
    return figures.save(figure, path)


def clearances_from(scenario: Scenario, starts: Floats, speed: float) -> Floats:
    """An attacker's clearance against the whole team from each start: 0 if it gets through."""
    probes = replace(scenario, attackers=(Robot("probe", (), speed),) * len(starts))
    state = replace(opening_state(scenario), attackers=starts, active=np.ones(len(starts), bool))
    team = np.arange(len(scenario.defenders))[None]
    arena = scenario.arena
    solver = Programs(probes) if arena.plain else Race(probes, arena.roadmap(), arena.shortcuts())
    found = solver.solve(state, np.arange(len(starts)), team)["clearance"]
    return np.where(found > 1e-6 * scenario.size, found, 0.0)


def _clearance_map(scenario: Scenario, speed: float, height: Floats) -> tuple[Floats, Floats]:
    """A grid of starts (G, G, n) and their clearances (G, G), NaN outside the domain.

    A start just inside a wall counts as the free point beside it, so shades reach the walls.
    """
    arena, count = scenario.arena, _SLICE_GRID if len(height) else _GRID
    if not arena.plain:
        count = int(count * _AMONG_WALLS)
    elif not (scenario.domain.compiled and scenario.target.compiled):
        count = _SLOW_GRID
    low, high = scenario.domain.bounds
    grid = np.meshgrid(*np.linspace(low[:2], high[:2], count).T)
    starts = np.dstack([*grid, *(np.full((count, count), z) for z in height)])
    inside, probes = arena.enclosure.contains(starts, 1e-9 * scenario.size), starts
    if arena.walled:
        probes = arena.space.nearest(starts.reshape(count**2, -1)).reshape(starts.shape)
        inside &= lengths(probes - starts) <= scenario.size / count
    clearances = np.full((count, count), np.nan)
    clearances[inside] = clearances_from(scenario, probes[inside], speed)
    return starts, clearances


def _open_starts(scenario: Scenario, starts: Floats) -> Flags:
    """Which of a grid's starts are in no wall and outside the target."""
    points = starts.reshape(-1, scenario.dimension)
    free = scenario.arena.space.contains(points) if scenario.arena.walled else True
    return (free & ~scenario.target.contains(points)).reshape(starts.shape[:-1])


def _draw_map(canvas: Canvas, starts: Floats, clearances: Floats, levels: Floats) -> QuadContourSet:
    axes, scenario = canvas.axes, canvas.stage.scenario
    grid = starts[..., 0], starts[..., 1], np.ma.masked_invalid(clearances)
    # Clearances stop at zero, so a border drawn exactly there would follow the grid's steps.
    border = min(0.3 * scenario.size / len(starts), levels[1] / 2)
    shading = axes.contourf(*grid, levels, cmap=_BLUES)
    axes.contourf(*grid, [-1, border], colors=[palette.LOOSE_TINT])
    dots = axes.contourf(*grid, [-1, border], colors="none", hatches=["..."])
    dots.set(edgecolor=to_rgba(palette.LOOSE, 0.6), linewidth=0)
    if (clearances > border).any() and (clearances < border).any():
        axes.contour(*grid, [border], colors=palette.LOOSE, linewidths=1.3, linestyles=[DASHED])
    height, domain = starts[0, 0, 2], canvas.stage.domain
    if isinstance(domain, Stack):
        for drawn in axes.collections:
            drawn.set_clip_path(canvas.outline(domain.cut(height)), axes.transData)
    canvas.walls(height)
    canvas.target()
    canvas.capture_regions(opening_state(scenario))
    canvas.robots(opening_state(scenario), _start_headings(canvas.stage))
    return shading


def _draw_clearances(canvas: Canvas, state: State, winning: Pairs) -> None:
    """Each winning coalition's waypoint, and the gap from it to the target."""
    stage, scenario, programs = canvas.stage, canvas.stage.scenario, Programs(canvas.stage.scenario)
    waypoints = np.empty((len(winning), scenario.dimension))
    for row, (attacker, coalition) in enumerate(winning.items()):
        found = programs.solve(state, np.array([attacker]), np.array([coalition], np.int64))
        waypoints[row] = found["waypoint"][0, : scenario.dimension]
    gaps = stage.place(np.stack([waypoints, scenario.target.project(waypoints)], axis=1))
    if not stage.crowded:
        canvas.gaps(gaps)
    canvas.waypoints(gaps[:, 0])


def draw_axes(canvas: Canvas, alone: bool = True) -> None:
    """Coordinates around a map, counted from the stage's origin. A 3D view gets a scale bar."""
    if not canvas.flat:
        canvas.scale_bar()
        return
    axes = canvas.axes
    axes.set_axis_on()
    axes.set_frame_on(False)
    axes.tick_params(labelsize=7.5, colors=palette.WALL, length=0, pad=0)
    if alone:
        box = axes.get_position(original=True)
        axes.set_position((box.x0 + 0.06, box.y0 + 0.035, box.width - 0.11, box.height - 0.035))
    for axis, name, zero in zip((axes.xaxis, axes.yaxis), "xy", canvas.stage.origin, strict=False):
        shifted = f"{name} {'−' if zero > 0 else '+'} {abs(zero):.12g}" if zero else name
        axis.set_label_text(f"{shifted} (m)", size=8, color=palette.WALL)


def _quarters(figure: Figure, whole: Axes) -> list[Axes]:
    left, bottom, right, top = whole.get_position().extents
    whole.remove()
    box = {"left": left + 0.04, "bottom": bottom, "right": right - 0.05, "top": top - 0.03}
    return list(figure.subplots(2, 2, gridspec_kw=box | {"wspace": 0.12, "hspace": 0.12}).flat)


def _verdict(analysis: Analysis) -> str:
    """Who stops whom if that fits on the line, and the ceiling."""
    pairs = analysis.to_dict()["assignment"].items()
    line = ";  ".join(f"{' + '.join(team)} on {attacker}" for attacker, team in pairs)
    ceiling = f"Taken one at a time, {analysis.ceiling} could be."
    return f"{line}.  {ceiling}" if 0 < len(line) <= 48 else ceiling


def _probe_speed(scenario: Scenario) -> float:
    slowest_defender = min(scenario.defender_speeds.tolist(), default=1.0)
    return float(max(scenario.attacker_speeds, default=slowest_defender))


def _start_headings(stage: Stage) -> Floats:
    """A robot without wheels faces the target."""
    scenario = stage.scenario
    towards = np.mean(scenario.target.bounds, axis=0) - scenario.starts
    headings = [robot.heading for robot in scenario.robots]
    return np.where(stage.wheeled, headings, np.arctan2(towards[:, 1], towards[:, 0]))
