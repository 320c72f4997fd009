"""A frame as RViz markers. They are plain values, for the marker node and the recording alike."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from ra_core.numerics.arrays import Flags, Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario.state import Frame, State
from ra_viz import palette
from ra_viz.duties import Duties, beyond_pairs, reasons
from ra_viz.scenery import Body
from ra_viz.solids import directions, polygon
from ra_viz.stage import Score, Stage, Trails, matchups

TOPIC = "game/markers"
WORLD_FRAME = "world"

_RAYS = {2: 360, 3: 240}
# Two triangles that cover the top of a cube of side 2, a hair above it.
_LID = np.array([(x, y, 1.02) for x, y in [(-1, -1), (1, -1), (1, 1), (1, 1), (-1, 1), (-1, -1)]])
_SQUARE = polygon(lift([(1, 1), (-1, 1), (-1, -1), (1, -1)])).edges
# The edges of four rotors that fit in a circle of radius 1.
_ROTORS = np.concatenate(
    [
        polygon(lift(0.42 * (directions(2, 10) * 0.95 + corner))).edges
        for corner in [(1, 1), (1, -1), (-1, -1), (-1, 1)]
    ]
)


class Kind(IntEnum):
    """The values of `visualization_msgs/Marker.type`."""

    LINE_LIST = 5
    CUBE_LIST = 6
    SPHERE_LIST = 7
    TEXT = 9
    TRIANGLE_LIST = 11


@dataclass(frozen=True, eq=False)
class Marker:
    """One marker. Its id is its place among those of its namespace.

    Attributes:
        colour: As `#rrggbb`.
        scale: A line's width, a sphere's or cube's diameter, or a text's height, in metres.
        points: (K, 3), counted from `position`.
    """

    namespace: str
    kind: Kind
    colour: str
    alpha: float = 1.0
    scale: float = 1.0
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    position: Floats = field(default_factory=lambda: np.zeros(3))
    text: str = ""


def fixed_frame(stage: Stage) -> str:
    """The markers' frame. RViz draws in single precision, so a far arena gets one of its own."""
    return "arena" if stage.origin.any() else WORLD_FRAME


class Painter:
    """Turns a game's frames, in order, into markers."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._scenario = stage, stage.scenario
        self._trails = Trails(stage, most=32)
        self._pen = 0.0022 * stage.scenario.size * max(stage.share**0.3, 0.3)
        self._defends = np.arange(len(self._scenario.robots)) < len(self._scenario.defenders)
        teams = {"defender": self._scenario.defenders, "attacker": self._scenario.attackers}
        self._labels = [
            _ascii(robot.name) or f"{role} {number}"
            for role, team in teams.items()
            for number, robot in enumerate(team, 1)
        ]
        # Up the screen, and the arena's top and foot, in the view that the RViz config opens with.
        self._up = np.eye(3)[self._scenario.dimension - 1]
        low, high = stage.domain.corners.min(axis=0), stage.domain.corners.max(axis=0)
        self._above, self._below = (
            np.array([(low[0] + high[0]) / 2, *end[1:]]) for end in (high, low)
        )
        self._post = 1.25 * stage.radii.max(initial=0) * _SQUARE
        self._scenery = list(self._draw_scenery())

    def __call__(self, frame: Frame) -> list[Marker]:
        positions = self._stage.positions(frame.state)
        in_play = np.concatenate([frame.state.available, frame.state.active])
        markers = [
            *self._scenery,
            *self._regions(frame),
            *self._capture_regions(frame.state),
            *self._plans(frame, positions),
            *self._duties(frame),
            *self._tracks(self._trails.extend(frame.state)),
            *self._robots(frame, positions, in_play),
            *self._names(positions, in_play),
            self._score(frame),
        ]
        # RViz flags a list with nothing in it.
        return [marker for marker in markers if marker.text or len(marker.points)]

    def _draw_scenery(self) -> Iterator[Marker]:
        domain, walls, pen = self._stage.domain, self._stage.walls, self._pen
        # Raised a little, or they would flicker against the outlines of the sets that they bound.
        above = np.array([0, 0, pen / 2])
        yield replace(self._lines("domain", palette.WALL, domain.edges, width=1.5), position=above)
        if not len(domain.edges):
            yield self._faces("domain", palette.WALL, 0.06, [domain], layer=0)
        if walls is not None:
            alpha = 1.0 if self._scenario.dimension == 2 else 0.35
            yield self._faces("walls", palette.WALL_TINT, alpha, [walls], layer=0)
            yield replace(self._lines("walls", palette.WALL, walls.edges, 0.7), position=above)
        yield self._faces("target", palette.TARGET, 0.3, self._stage.targets, layer=1)
        for target in self._stage.targets:
            width = 1.0 if len(target.triangles) else 4.0
            yield self._lines("target", palette.TARGET, target.edges, width)
            if len(target.corners) == 1:
                yield Marker("target", Kind.SPHERE_LIST, palette.TARGET, 1, 9 * pen, target.corners)

    def _regions(self, frame: Frame) -> Iterator[Marker]:
        flat = self._scenario.dimension == 2 or self._stage.walls is not None
        regions = self._stage.regions(frame, _RAYS[self._scenario.dimension])
        alpha = (0.2 if flat else 0.13) * self._stage.share**0.5
        for winning, colour in ((True, palette.STOPPED), (False, palette.LOOSE)):
            solids = [region.solid for region in regions if region.winning == winning]
            yield self._faces("srs", colour, alpha, solids, layer=2 + winning)
            if flat and solids:
                yield self._lines("srs", colour, np.concatenate([each.edges for each in solids]))

    def _capture_regions(self, state: State) -> Iterator[Marker]:
        if self._scenario.dimension == 3:
            shown = state.available & (self._scenario.capture_radii > 0)
            centres = self._stage.place(state.defenders[shown])
            radii = self._scenario.capture_radii[shown]
            yield from _lists("capture", Kind.SPHERE_LIST, palette.DEFENDER, 0.2, centres, radii)
            return
        rims = self._stage.capture_outlines(state, max(int(40 * self._stage.share), 12))
        ends = np.stack([rims, np.roll(rims, 1, axis=1)], axis=2)
        yield self._lines("capture", palette.DEFENDER, ends, width=0.7)

    def _plans(self, frame: Frame, positions: Floats) -> Iterator[Marker]:
        yield self._lines("assignment", palette.WALL, positions[matchups(frame)], width=0.7)
        waypoints = self._stage.place(frame.decision.waypoints[frame.state.active])
        waypoints = waypoints[np.isfinite(waypoints).all(axis=1)]
        yield Marker("waypoints", Kind.SPHERE_LIST, palette.INK, 1, 5 * self._pen, waypoints)

    def _duties(self, frame: Frame) -> Iterator[Marker]:
        state, assignment, pen = frame.state, frame.decision.assignment, self._pen
        if not beyond_pairs(assignment):
            return
        duties = Duties.of(self._stage, state, assignment)
        posts, gates = duties.posts, duties.gates
        fence = self._lines("fence", palette.FENCE, duties.strokes(self._scenario.size), width=1.8)
        yield replace(fence, position=np.array([0, 0, pen]))  # Over the target's outline.
        yield self._lines("posts", palette.FENCE, posts[:, None, None] + self._post, width=0.8)
        yield self._lines("gates", palette.FENCE, gates, width=0.8)
        lines = reasons(self._scenario, state, assignment)
        height = 0.017 * self._scenario.size
        at = self._below - (1.2 * height * (len(lines) + 1) / 2 + pen) * self._up
        text = _ascii("\n".join(lines))
        yield Marker("reasons", Kind.TEXT, palette.WALL, 1, height, position=at, text=text)

    def _tracks(self, trails: Floats) -> Iterator[Marker]:
        steps = np.stack([trails[:-1], trails[1:]], axis=2)
        yield self._lines("trails", palette.DEFENDER, steps[:, self._defends], alpha=0.6)
        yield self._lines("trails", palette.ATTACKER, steps[:, ~self._defends], alpha=0.6)

    def _robots(self, frame: Frame, positions: Floats, in_play: Flags) -> Iterator[Marker]:
        """Defenders are balls and attackers cubes. Those captured or dropped out turn grey."""
        radii, live = self._stage.radii, in_play.copy()
        flying = self._stage.rotors & (not self._stage.crowded)
        bodies = np.where(flying, 0.55 * radii, radii)
        arrived = [outcome.attacker for outcome in frame.outcomes if not outcome.captured]
        live[len(self._scenario.defenders) + np.array(arrived, int)] = True
        for team, kind, colour, scale in (
            (self._defends, Kind.SPHERE_LIST, palette.DEFENDER, 1.0),
            (~self._defends, Kind.CUBE_LIST, palette.ATTACKER, 0.75),
        ):
            for chosen, shade in ((team & live, colour), (team & ~live, palette.OUT_OF_PLAY)):
                centres, sizes = positions[chosen], scale * bodies[chosen]
                yield from _lists("robots", kind, shade, 1, centres, sizes)
                if (flown := chosen & flying).any():
                    rotors = positions[flown, None, None] + radii[flown, None, None, None] * _ROTORS
                    yield self._lines("robots", shade, rotors, width=0.6)
                if kind is Kind.CUBE_LIST and self._scenario.dimension == 2:
                    # Only a cube's top is seen, which RViz halves in brightness: orange is brown.
                    lids = centres[:, None] + sizes[:, None, None] * _LID
                    yield Marker("robots", Kind.TRIANGLE_LIST, shade, points=lids.reshape(-1, 3))
        ahead = lift(np.column_stack([np.cos(frame.headings), np.sin(frame.headings)]))
        noses = np.stack([positions, positions + 1.7 * radii[:, None] * ahead], axis=1)
        yield self._lines("robots", palette.INK, noses[self._stage.wheeled & in_play])

    def _names(self, positions: Floats, in_play: Flags) -> Iterator[Marker]:
        if self._stage.crowded:
            return
        height = 0.024 * self._scenario.size
        spots = positions + (1.5 * self._stage.radii[:, None] + 0.6 * height) * self._up
        for index, (at, text) in enumerate(zip(spots, self._labels, strict=True)):
            colour = palette.DEFENDER if self._defends[index] else palette.ATTACKER
            colour = colour if in_play[index] else palette.OUT_OF_PLAY
            yield Marker("names", Kind.TEXT, colour, 1, height, position=at, text=text)

    def _score(self, frame: Frame) -> Marker:
        height, text = 0.028 * self._scenario.size, f"{frame.state.time:.1f} s: {Score.of(frame)}"
        at = self._above + 1.5 * height * self._up
        return Marker("score", Kind.TEXT, palette.WALL, 1, height, position=at, text=text)

    def _lines(
        self, namespace: str, colour: str, ends: Floats, width: float = 1.0, alpha: float = 1.0
    ) -> Marker:
        ends = ends.reshape(-1, 2, 3)
        points = ends[lengths(ends[:, 1] - ends[:, 0]) > 0].reshape(-1, 3)
        return Marker(namespace, Kind.LINE_LIST, colour, alpha, width * self._pen, points)

    def _faces(
        self, namespace: str, colour: str, alpha: float, solids: Iterable[Body], layer: int
    ) -> Marker:
        """In 2D each layer lies a little lower than the last, so that none flickers."""
        points = np.concatenate([np.empty((0, 3, 3)), *(solid.triangles for solid in solids)])
        depth = (1 + layer) * 0.2 * self._pen if self._scenario.dimension == 2 else 0.0
        below = np.array([0.0, 0.0, -depth])
        return Marker(namespace, Kind.TRIANGLE_LIST, colour, alpha, 1, points.reshape(-1, 3), below)


def _lists(
    namespace: str, kind: Kind, colour: str, alpha: float, centres: Floats, radii: Floats
) -> Iterator[Marker]:
    """A list's members are all of one size, so there is one list for each radius."""
    for radius in sorted(set(radii.tolist())):
        yield Marker(namespace, kind, colour, alpha, 2 * radius, centres[radii == radius])


def _ascii(name: str) -> str:
    """RViz looks a text's glyphs up byte by byte, so accents go. Empty if no letter is left."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    text = "".join(letters).encode("ascii", "replace").decode()
    return text if name.isascii() or any(map(str.isalpha, text)) else ""
