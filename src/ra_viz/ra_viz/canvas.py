"""Draws the things of a game on Matplotlib axes, in 2D or seen from the side in 3D.

Every set in the game is convex, so in 3D it is drawn as its silhouette.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patheffects import withStroke

from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario.state import Frame, State
from ra_viz import palette
from ra_viz.solids import directions, hull
from ra_viz.stage import Region, Stage, matchups

RAYS = {2: 1440, 3: 3000}
DASHED, DOTTED = (0, (4, 3)), (0, (1, 2))

# Outlines of unit size that point along x.
DISC = directions(2, 48)
DART = np.array([(1.35, 0), (-0.95, 0.95), (-0.45, 0), (-0.95, -0.95)])
STAR = directions(2, 10)[:, ::-1] * np.tile([1.35, 0.6], 5)[:, None]
_ARM = np.array([0.95 - 0.2j, 0.95 + 0.2j, 0.2 + 0.2j]) * np.exp(0.25j * np.pi)
CROSS = np.concatenate([_ARM * 1j**k for k in range(4)]).view(float).reshape(-1, 2)

_YAW, _PITCH = 0.4, 0.6
_HALO = [withStroke(linewidth=2.5, foreground=palette.PAPER)]


def projection(dimension: int) -> Floats:
    """The matrix (3, 2) that takes a point to the page: straight down in 2D."""
    yaw, pitch = (_YAW, _PITCH) if dimension == 3 else (0, math.pi / 2)
    cos, sin, rise = math.cos(yaw), math.sin(yaw), math.sin(pitch)
    return np.array([[cos, -rise * sin], [sin, rise * cos], [0, math.cos(pitch)]])


class Canvas:
    """Axes that hold one stage. Later calls draw over earlier ones.

    Args:
        from_above: Look straight down even on a 3D game.
    """

    def __init__(self, axes: Axes, stage: Stage, from_above: bool = False) -> None:
        self.axes, self.stage = axes, stage
        self.flat = from_above or stage.scenario.dimension == 2
        self._to_page = projection(2 if self.flat else 3)
        self._weight = max(stage.share**0.4, 0.4)
        self._count = len(stage.scenario.defenders)
        corners, margin = stage.domain.corners @ self._to_page, 0.025 * stage.scenario.size
        (left, bottom), (right, top) = corners.min(axis=0) - margin, corners.max(axis=0) + margin
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()

    def game(self, frame: Frame, trails: Floats | None = None) -> None:
        """Everything, in the order that keeps it all in sight."""
        self.floor()
        self.regions(self.stage.regions(frame, RAYS[self.stage.scenario.dimension]))
        self.walls()
        self.target()
        self.capture_regions(frame.state)
        if trails is not None:
            self.trails(trails)
        self.coalitions(self.stage.positions(frame.state)[matchups(frame)])
        self.waypoints(self.stage.place(frame.decision.waypoints[frame.state.active]))
        arrived = [outcome.attacker for outcome in frame.outcomes if not outcome.captured]
        self.robots(frame.state, frame.headings, arrived)

    def floor(self) -> None:
        self.sets([self.stage.domain.corners], palette.FLOOR, "none")
        if not self.flat:
            self.sets([self.stage.ground], to_rgba(palette.WALL, 0.07), "none")

    def walls(self) -> None:
        self.sets([self.stage.domain.corners], "none", palette.WALL, 1.5 if self.flat else 0.6)
        if not self.flat:
            self.lines(self.stage.domain.edges, to_rgba(palette.WALL, 0.4), 0.6)

    def target(self) -> None:
        target, colour = self.stage.target, palette.TARGET
        outline = self._silhouette(target.corners)
        if np.ptp(outline, axis=0).max() < 0.012 * self.stage.scenario.size:
            spot: dict[str, Any] = {
                "marker": "o",
                "mec": colour,
                "mew": 1.6,
                "mfc": to_rgba(colour, 0.3),
            }
            self.axes.plot(*outline[0], markersize=10, zorder=1, **spot)
            return
        self.sets([target.corners], to_rgba(colour, 0.18), to_rgba(colour, 0.5), 0, hatch="///")
        self.sets([target.corners], "none", colour, 1.4 if len(outline) > 2 else 4.5)
        if not self.flat:
            self.lines(target.edges, colour, 0.8)

    def regions(self, regions: Sequence[Region]) -> None:
        """The tints are opaque, so that a swarm's do not pile up. Outlines go over them all."""
        loose, stopped = (
            [self._silhouette(each.solid.corners) for each in regions if each.winning == winning]
            for winning in (False, True)
        )
        self._polygons(loose, palette.LOOSE_TINT, "none", 0)
        self._polygons(stopped, palette.STOPPED_TINT, "none", 0)
        for outlines, colour, style in (
            (stopped, palette.STOPPED, "-"),
            (loose, palette.LOOSE, DASHED),
        ):
            edge = to_rgba(colour, self.stage.share**0.5)
            self._polygons(outlines, "none", edge, 1.2 * self._weight, linestyles=[style])

    def capture_regions(self, state: State) -> None:
        centres = self.stage.place(state.defenders[state.available])
        radii = self.stage.scenario.capture_radii[state.available]
        fill, edge = to_rgba(palette.DEFENDER, 0.07), to_rgba(palette.DEFENDER, 0.75)
        self._glyphs(DISC, centres, radii, fill, edge)

    def trails(self, trails: Floats) -> None:
        teams = np.split(trails.swapaxes(0, 1), [self._count])
        for team, colour in zip(teams, (palette.DEFENDER, palette.ATTACKER), strict=True):
            self.lines(team, to_rgba(colour, 0.5 * self._weight), 1.5)

    def coalitions(self, pairs: Floats) -> None:
        """A line (K, 2, 3) from each defender to its attacker."""
        self.lines(pairs, to_rgba(palette.WALL, self._weight), 1.2, DOTTED)

    def waypoints(self, points: Floats) -> None:
        spots = points[np.isfinite(points).all(axis=1)] @ self._to_page
        style: dict[str, Any] = {
            "color": palette.INK,
            "mec": palette.PAPER,
            "mew": 0.7 * self._weight,
        }
        self.axes.plot(spots[:, 0], spots[:, 1], "D", ms=5.5 * self._weight, **style)

    def gaps(self, gaps: Floats) -> None:
        """Lines (K, 2, 3), each with its length written on it near its start."""
        self.lines(gaps, palette.INK, 0.8)
        size = self.stage.scenario.size
        plate = {"boxstyle": "round,pad=0.15", "facecolor": palette.PAPER, "linewidth": 0}
        for start, end in gaps:
            metres = float(lengths(end - start))
            if metres > 1e-5 * size:
                at = (start + (end - start) * min(0.05 * size / metres, 0.5)) @ self._to_page
                offset = (0, 0) if metres > 0.07 * size else (18, 0)
                rounded = float(f"{metres:.2g}")
                self.label(f"{rounded:g} m", at, offset, palette.INK, size=7.5, bbox=plate)

    def robots(self, state: State, headings: Floats, arrived: Sequence[int] = ()) -> None:
        """Discs for defenders, darts for attackers, then a cross or, in the target, a star."""
        positions, radii = self.stage.positions(state), self.stage.radii
        everyone = np.arange(len(positions))
        defends, through = everyone < self._count, np.isin(everyone - self._count, arrived)
        in_play = np.concatenate([state.available, state.active])
        ahead = np.column_stack([np.cos(headings), np.sin(headings)]) @ self._to_page[:2]
        turns = np.where(in_play, np.arctan2(ahead[:, 1], ahead[:, 0]), 0.0)
        if not self.flat and not self.stage.crowded and len(self.stage.ground) > 2:
            self._plumb_lines(positions)
        for outline, chosen, colour in (
            (CROSS, ~defends & ~in_play & ~through, palette.OUT_OF_PLAY),
            (DISC, defends & ~in_play, palette.OUT_OF_PLAY),
            (STAR, through, palette.ATTACKER),
            (DISC, defends & in_play, palette.DEFENDER),
            (DART, ~defends & in_play, palette.ATTACKER),
        ):
            self._glyphs(outline, positions[chosen], radii[chosen], colour, turns=turns[chosen])
        if not self.stage.crowded:
            self._names(positions @ self._to_page, in_play | through)

    def scale_bar(self) -> None:
        """A bar of a round length under the arena's left corner."""
        (left, right), (bottom, _) = self.axes.get_xlim(), self.axes.get_ylim()
        room, inset = (right - left) / 5, 0.025 * self.stage.scenario.size
        power = 10.0 ** math.floor(math.log10(room))
        metres = max(lead * power for lead in (1, 2, 5) if lead * power <= 1.001 * room)
        ends = [left + inset, left + inset + metres]
        self.axes.plot(ends, [bottom] * 2, "|-", color=palette.WALL, lw=0.8, ms=4, clip_on=False)
        self.label(f"{metres:g} m", (ends[1], bottom), (5, 0), palette.WALL, ha="left", size=8)

    def sets(
        self, sets: Sequence[Floats], fill: Any, edge: Any, width: float = 1.0, **style: Any
    ) -> None:
        """The convex hull of each set of points (K, 3)."""
        outlines = [self._silhouette(points) for points in sets]
        self._polygons(outlines, fill, edge, width, **style)

    def lines(self, lines: Floats, colour: Any, width: float, style: Any = "solid") -> None:
        """Lines (L, K, 3) of K points each."""
        paths, width = list(lines @ self._to_page), width * self._weight
        drawn = LineCollection(paths, colors=colour, linewidths=width, linestyles=[style], zorder=1)
        self.axes.add_collection(drawn, autolim=False)

    def label(self, text: str, at: Any, offset: Any, colour: str, **style: Any) -> None:
        """Text, never read as mathematics, `offset` points from a place on the page."""
        style = {"ha": "center", "va": "center", "size": 9, "path_effects": _HALO, **style}
        style |= {"textcoords": "offset points", "annotation_clip": False}
        self.axes.annotate(text, at, offset, color=colour, parse_math=False, **style)

    def _names(self, spots: Floats, lively: Flags) -> None:
        """Each name stands on the side of its robot that faces away from the others."""
        size = self.stage.scenario.size
        apart = (spots[:, None] - spots) / size
        away = (apart / (lengths(apart)[..., None] + 1e-3) ** 4).sum(axis=1) + np.array([0, 500])
        away /= lengths(away)[:, None]
        for index, robot in enumerate(self.stage.scenario.robots):
            colour = palette.DEFENDER if index < self._count else palette.ATTACKER
            edge = spots[index] + 1.25 * self.stage.radii[index] * away[index]
            offset = away[index] * (2 + 3.2 * len(robot.name), 7)
            self.label(
                robot.name, edge, offset, colour if lively[index] else palette.WALL, weight="bold"
            )

    def _plumb_lines(self, positions: Floats) -> None:
        feet = positions.copy()
        feet[:, 2] = self.stage.ground[0, 2]
        shade = to_rgba(palette.WALL, 0.35)
        self.lines(np.stack([positions, feet], axis=1), shade, 0.7)
        self._glyphs(DISC, feet, np.full(len(feet), self.stage.scenario.size / 400), shade, "none")

    def _glyphs(
        self,
        outline: Floats,
        centres: Floats,
        sizes: Floats,
        fill: Any,
        edge: Any = palette.PAPER,
        turns: Floats | float = 0.0,
    ) -> None:
        turned = (sizes * np.exp(1j * turns))[:, None] * (outline @ [1, 1j])
        shapes = (centres @ self._to_page)[:, None] + np.dstack([turned.real, turned.imag])
        self._polygons(list(shapes), fill, edge, 0.8 * self._weight)

    def _polygons(
        self, outlines: list[Floats], fill: Any, edge: Any, width: float, **style: Any
    ) -> None:
        drawn = PolyCollection(
            outlines, facecolors=fill, edgecolors=edge, linewidths=width, **style
        )
        self.axes.add_collection(drawn, autolim=False)

    def _silhouette(self, points: Floats) -> Floats:
        return hull(lift(points @ self._to_page)).corners[:, :2]
