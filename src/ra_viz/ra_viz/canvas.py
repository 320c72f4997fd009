"""Draws the things of a game on Matplotlib axes, in 2D or seen from the side in 3D.

In 3D a set is drawn as its silhouette.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from ra_core.geometry.outlines import cross
from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario.state import Frame, State
from ra_viz import palette
from ra_viz.duties import Duties
from ra_viz.fonts import columns_of, families_for
from ra_viz.scenery import Body
from ra_viz.solids import directions, hull
from ra_viz.stacks import Stack
from ra_viz.stage import Region, Stage, matchups

RAYS = {2: 1440, 3: 3000}
DASHED, DOTTED = (0, (4, 3)), (0, (1, 2))
DASH_DOTTED = (0, (5, 1.5, 1, 1.5))

# Outlines of unit size that point along x.
DISC = directions(2, 48)
DART = np.array([(1.35, 0), (-0.95, 0.95), (-0.45, 0), (-0.95, -0.95)])
STAR = directions(2, 10)[:, ::-1] * np.tile([1.35, 0.6], 5)[:, None]
_ARM = np.array([0.95 - 0.2j, 0.95 + 0.2j, 0.2 + 0.2j]) * np.exp(0.25j * np.pi)
CROSS = np.concatenate([_ARM * 1j**k for k in range(4)]).view(float).reshape(-1, 2)
ROTORS = [0.42 * (0.95 * DISC + corner) for corner in [(1, 1), (1, -1), (-1, -1), (-1, 1)]]
_SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
_NOSE = np.array([(0, 0.12), (0.85, 0.12), (0.85, -0.12), (0, -0.12)])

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
        self.duties(Duties.of(self.stage, frame.state, frame.decision.assignment))
        if trails is not None:
            self.trails(trails)
        self.coalitions(self.stage.positions(frame.state)[matchups(frame)])
        self.waypoints(self.stage.place(frame.decision.waypoints[frame.state.active]))
        arrived = [outcome.attacker for outcome in frame.outcomes if not outcome.captured]
        self.robots(frame.state, frame.headings, arrived)

    def floor(self) -> None:
        self._paths([self.outline(self.stage.domain)], palette.FLOOR, "none", 0)
        if not self.flat:
            self._paths([self.outline(self.stage.ground)], to_rgba(palette.WALL, 0.07), "none", 0)

    def walls(self, height: float = 0.0) -> None:
        """The domain and the walls in it. From above, they are cut at this height."""
        domain, walls, colour = self.stage.domain, self.stage.walls, palette.WALL
        if self.flat:
            if walls is not None:
                self._paths([self.outline(walls.cut(height))], palette.WALL_TINT, colour, 1.2)
            rim = domain.cut(height) if isinstance(domain, Stack) else domain
            self._paths([self.outline(rim)], "none", colour, 1.5)
            return
        if not isinstance(domain, Stack):
            self._paths([self.outline(domain)], "none", colour, 0.6)
        self.lines(domain.edges, to_rgba(colour, 0.4), 0.6)
        if walls is not None:
            self._paths([self.outline(walls)], to_rgba(palette.WALL_TINT, 0.4), "none", 0)
            self._paths([_path(self._fronts(walls))], to_rgba(colour, 0.14), "none", 0)
            self.lines(walls.edges, to_rgba(colour, 0.45), 0.5)

    def target(self) -> None:
        for piece in self.stage.targets:
            self._target(piece)

    def regions(self, regions: Sequence[Region]) -> None:
        """The tints are opaque, so that a swarm's do not pile up. Outlines go over them all."""
        loose, stopped = (
            [self.outline(each.solid) for each in regions if each.winning == winning]
            for winning in (False, True)
        )
        self._paths(loose, palette.LOOSE_TINT, "none", 0)
        self._paths(stopped, palette.STOPPED_TINT, "none", 0)
        for outlines, colour, style in (
            (stopped, palette.STOPPED, "-"),
            (loose, palette.LOOSE, DASHED),
        ):
            edge = to_rgba(colour, self.stage.share**0.5)
            self._paths(outlines, "none", edge, 1.2 * self._weight, linestyles=[style])

    def capture_regions(self, state: State) -> None:
        fill, edge = to_rgba(palette.DEFENDER, 0.07), to_rgba(palette.DEFENDER, 0.75)
        if self.flat:
            rims = self.stage.capture_outlines(state, 48 if self.stage.walls is None else 180)
            self._polygons(list(rims @ self._to_page), fill, edge, 0.8 * self._weight)
            return
        centres = self.stage.place(state.defenders[state.available])
        self._glyphs(DISC, centres, self.stage.scenario.capture_radii[state.available], fill, edge)

    def duties(self, duties: Duties) -> None:
        """A post is a square that its defender fits in."""
        posts, fence, gates = duties.posts, duties.strokes(self.stage.scenario.size), duties.gates
        self.lines(fence, palette.FENCE, 2.4 if self.flat else 0.9)
        self.lines(gates, palette.FENCE, 1.4, DASH_DOTTED)
        sizes = np.full(len(posts), 1.25 * self.stage.radii.max(initial=0))
        self._glyphs(_SQUARE, posts, sizes, "none", palette.FENCE)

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
        if not self.flat and not self.stage.crowded and len(self.stage.ground.corners) > 2:
            self._plumb_lines(positions)
        flying = self.stage.rotors & in_play & (not self.stage.crowded)
        for team, colour in ((defends, palette.DEFENDER), (~defends, palette.ATTACKER)):
            for rotor in ROTORS if (chosen := team & flying).any() else ():
                self._glyphs(rotor, positions[chosen], radii[chosen], palette.PAPER, colour)
        radii = np.where(flying, 0.6 * radii, radii)
        for outline, chosen, colour in (
            (CROSS, ~defends & ~in_play & ~through, palette.OUT_OF_PLAY),
            (DISC, defends & ~in_play, palette.OUT_OF_PLAY),
            (STAR, through, palette.ATTACKER),
            (DISC, defends & in_play, palette.DEFENDER),
            (DART, ~defends & in_play, palette.ATTACKER),
        ):
            self._glyphs(outline, positions[chosen], radii[chosen], colour, turns=turns[chosen])
        if not self.stage.crowded:
            nosed = defends & self.stage.wheeled
            self._glyphs(_NOSE, positions[nosed], radii[nosed], palette.PAPER, "none", turns[nosed])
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

    def outline(self, body: Body) -> Path:
        """What the body covers on the page. Its rings may overlap, and holes run the other way."""
        if isinstance(body, Stack):
            return _path([*(ring @ self._to_page for ring in body.lids), *self._fronts(body)])
        return _path([self._silhouette(body.corners)])

    def lines(self, lines: Floats, colour: Any, width: float, style: Any = "solid") -> None:
        """Lines (L, K, 3) of K points each."""
        paths, width = list(lines @ self._to_page), width * self._weight
        drawn = LineCollection(paths, colors=colour, linewidths=width, linestyles=[style], zorder=1)
        self.axes.add_collection(drawn, autolim=False)

    def label(self, text: str, at: Any, offset: Any, colour: str, **style: Any) -> None:
        """Text, never read as mathematics, `offset` points from a place on the page."""
        style = {"ha": "center", "va": "center", "size": 9, "path_effects": _HALO, **style}
        style |= {"textcoords": "offset points", "annotation_clip": False}
        style["family"] = families_for(text)
        self.axes.annotate(text, at, offset, color=colour, parse_math=False, **style)

    def _target(self, target: Body) -> None:
        colour, outline = palette.TARGET, self.outline(target)
        corners = target.corners @ self._to_page
        if np.ptp(corners, axis=0).max() < 0.012 * self.stage.scenario.size:
            spot: dict[str, Any] = {"mec": colour, "mew": 1.6, "mfc": to_rgba(colour, 0.3)}
            self.axes.plot(*corners[0], marker="o", markersize=10, zorder=1, **spot)
            return
        self._paths([outline], to_rgba(colour, 0.18), to_rgba(colour, 0.5), 0, hatch="///")
        if self.flat or not isinstance(target, Stack):
            self._paths([outline], "none", colour, 1.4 if len(outline) > 3 else 4.5)
        if not self.flat:
            self.lines(target.edges, colour, 0.8)

    def _fronts(self, stack: Stack) -> list[Floats]:
        """The upright faces that face the viewer."""
        faces = stack.sides @ self._to_page
        turns = cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 1])
        return [] if self.flat else list(faces[turns > 0])

    def _names(self, spots: Floats, lively: Flags) -> None:
        """Each name stands on the side of its robot that faces away from the others."""
        size = self.stage.scenario.size
        apart = (spots[:, None] - spots) / size
        away = (apart / (lengths(apart)[..., None] + 1e-3) ** 4).sum(axis=1) + np.array([0, 500])
        away /= lengths(away)[:, None]
        for index, robot in enumerate(self.stage.scenario.robots):
            colour = palette.DEFENDER if index < self._count else palette.ATTACKER
            edge = spots[index] + 1.25 * self.stage.radii[index] * away[index]
            offset = away[index] * (2 + 3.2 * columns_of(robot.name), 7)
            self.label(
                robot.name, edge, offset, colour if lively[index] else palette.WALL, weight="bold"
            )

    def _plumb_lines(self, positions: Floats) -> None:
        feet = positions.copy()
        feet[:, 2] = self.stage.ground.corners[0, 2]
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

    def _paths(self, paths: list[Path], fill: Any, edge: Any, width: float, **style: Any) -> None:
        drawn = PathCollection(paths, facecolors=fill, edgecolors=edge, linewidths=width, **style)
        self.axes.add_collection(drawn, autolim=False)

    def _silhouette(self, points: Floats) -> Floats:
        return hull(lift(points @ self._to_page)).corners[:, :2]


def _path(rings: Sequence[Floats]) -> Path:
    closed = [Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings]
    return Path.make_compound_path(*closed)
