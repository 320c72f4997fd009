"""What stands still in a world: light, ground, walls, obstacles and the target."""

import itertools
import math
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from ra_core.geometry.footprints import ALL_HEIGHTS, footprint
from ra_core.geometry.shapes import Ball, Box, Cylinder, Shape
from ra_core.numerics.arrays import Floats
from ra_core.numerics.rows import lift
from ra_core.scenario import Scenario
from ra_gazebo.blocks import WALL_THICKNESS, Block, as_obj, glass_walls, members, opaque_walls
from ra_gazebo.geometry import as_stl, corners
from ra_gazebo.sdf import Colour, element, geometry, ghost, pose, visual

GROUND, WALLS = "ground", "wall"

_WALL_HEIGHT = 0.25
_TARGET_HEIGHT = 0.2  # in a 2D game
_THINNEST = 0.02  # of a flat target, so that it can be seen

_GREEN, _WHITE, _SLATE = (0.1, 0.8, 0.25), (1.0, 1.0, 1.0), (0.42, 0.45, 0.5)
DAYLIGHT, SKY = (0.5, 0.5, 0.5, 1), (0.72, 0.83, 0.95, 1)
# The window's first view in 2D and 3D: pitch and yaw in rad, and distance in domain diagonals.
_VIEWS = {2: (0.8, 1.57, 1.02), 3: (0.33, 1.75, 1.0)}
_OVER_THE_ROOFS = (1.0, 1.57, 1.25)
_FLOORS = {2: (0.8, 0.79, 0.76), 3: (0.74, 0.72, 0.66)}


class Scenery:
    """Draws a scenario's shapes, relative to the world's origin.

    Attributes:
        meshes: File name to content, for the shapes drawn so far that SDF has no word for.
    """

    def __init__(self, scenario: Scenario, origin: Floats, world_name: str) -> None:
        self._scenario = scenario
        self._origin = origin
        self._middle = lift(np.mean(scenario.domain.bounds, axis=0)) - origin
        self._world_name = world_name
        self.meshes: dict[str, str] = {}
        walled = scenario.arena.walled
        self._opaque = opaque_walls(scenario, ground=origin[2]) if walled else []
        self._glass = glass_walls(scenario)

    def camera(self) -> tuple[float, ...]:
        """The pose of the window's first view: from above the south side."""
        built_up = self._scenario.dimension == 3 and self._scenario.obstacles
        pitch, yaw, distance = _OVER_THE_ROOFS if built_up else _VIEWS[self._scenario.dimension]
        gaze = np.append(
            math.cos(pitch) * np.array([math.cos(yaw), math.sin(yaw)]), -math.sin(pitch)
        )
        eye = self._middle - self._scenario.size * (distance * gaze + (0, 0, 0.05))
        return pose(eye, pitch, yaw)

    def surroundings(self) -> list[Element]:
        """The sun and the ground."""
        size = self._scenario.size
        plane = geometry("plane", normal=(0, 0, 1), size=(40 * size, 40 * size))
        floor = visual("floor", plane, _FLOORS[self._scenario.dimension], cast_shadows=False)
        sun = element(
            "light",
            name="sun",
            pose=pose((0, 0, 10 * size)),
            cast_shadows=True,
            diffuse=(0.7, 0.7, 0.7, 1),
            specular=(0.1, 0.1, 0.1, 1),
            direction=(-0.2, 0.35, -0.9),
        )
        sun.set("type", "directional")
        ground = _fixture(GROUND, element("collision", plane, name="floor"), floor)
        # Under the domain, since Harmonic's plane ends a kilometre from its middle.
        ground[:0] = element("model", pose=pose((*self._middle[:2], 0)))
        return [sun, ground]

    def domain(self) -> Element:
        """Solid walls and obstacles. A convex 3D domain is only air, so an outline."""
        domain = self._scenario.domain
        if domain.dimension == 2:
            # Sunk, so that no wheel meets a lower edge.
            low = [each._replace(low=-_WALL_HEIGHT, high=_WALL_HEIGHT) for each in self._opaque]
            return _fixture(WALLS, *(self._solid("walls", low) or self._walls(domain)))
        if self._glass:
            boundary = self._solid("domain", self._glass, seen_through=True)
        elif isinstance(domain, Box):
            boundary = self._frame(domain)
        else:
            boundary = [self._volume("domain", domain, _WHITE, transparency=0.85)]
        return _fixture(WALLS, *boundary, *self._solid("obstacles", self._opaque))

    def target(self) -> Element:
        first, *others = members(self._scenario.target)
        named = {"target": first} | {f"target_{i}": each for i, each in enumerate(others, 1)}
        return _fixture("target", *(self._volume(*each, _GREEN, 0.65) for each in named.items()))

    def anything_under(self, point: Floats, radius: float) -> bool:
        """Whether a wall would be in the way of a body that rises from the ground to the point."""
        spot = shapely.Point(point[:2])
        below = (each.outline for each in self._opaque + self._glass if each.low < point[2])
        return any(shapely.dwithin(outline, spot, radius) for outline in below)

    def _solid(self, name: str, blocks: list[Block], seen_through: bool = False) -> list[Element]:
        if all(block.outline.is_empty for block in blocks):
            return []
        form = self._mesh(f"{name}.obj", as_obj(blocks, self._origin))
        look = ghost(name, form, _WHITE, 0.95) if seen_through else visual(name, form, _SLATE)
        return [element("collision", form, name=name), look]

    def _mesh(self, name: str, content: str) -> Element:
        file_name = f"{self._world_name}-{name}"
        self.meshes[file_name] = content
        return geometry("mesh", uri=file_name)

    def _walls(self, domain: Shape) -> list[Element]:
        """On the boundary, or as far outside as it takes to clear a robot that starts by it."""
        robots = self._scenario.robots
        gap = max([0.0, *(r.model.keep_out - float(domain.depth(r.position)) for r in robots)])
        ends = corners(domain, gap + WALL_THICKNESS / 2, self._origin[:2])
        ends = np.roll(ends, -np.lexsort(ends.round(6).T)[0], axis=0)
        parts = []
        for index, (start, end) in enumerate(zip(ends, np.roll(ends, -1, axis=0), strict=True)):
            dx, dy = (end - start).round(9) + 0.0
            size = (math.hypot(dx, dy) + WALL_THICKNESS, WALL_THICKNESS, _WALL_HEIGHT)
            place = pose((*(start + end) / 2, _WALL_HEIGHT / 2), yaw=math.atan2(dy, dx))
            slab, name = geometry("box", size=size), f"side_{index}"
            parts += [element("collision", slab, name=name, pose=place)]
            parts += [visual(name, slab, _SLATE, pose=place)]
        return parts

    def _frame(self, box: Box) -> list[Element]:
        low, high = box.bounds - self._origin
        edges = [at for at in itertools.product((0, 0.5, 1), repeat=3) if at.count(0.5) == 1]
        return [
            visual(
                f"edge_{index}",
                geometry("box", size=(at == 0.5) * (high - low) + 0.002 * self._scenario.size),
                _SLATE,
                pose=pose(low + at * (high - low)),
                cast_shadows=False,
            )
            for index, at in enumerate(np.array(edges))
        ]

    def _volume(self, name: str, shape: Shape, colour: Colour, transparency: float) -> Element:
        low, high = lift(shape.bounds) - self._origin
        if shape.dimension == 2:
            high[2] = _TARGET_HEIGHT
        size, middle = np.maximum(high - low, _THINNEST), (low + high) / 2
        if not shape.convex:
            block = Block(footprint(shape, ALL_HEIGHTS), -size[2] / 2, size[2] / 2)
            form = self._mesh(f"{name}.obj", as_obj([block], (self._origin + middle) * (1, 1, 0)))
        elif isinstance(shape, Box):
            form = geometry("box", size=size)
        elif isinstance(shape, Ball) and shape.dimension == 3:
            form = geometry("sphere", radius=size[0] / 2)
        elif isinstance(shape, Ball | Cylinder):
            form = geometry("cylinder", radius=size[0] / 2, length=size[2])
        else:
            points = corners(shape, _THINNEST / 2, (self._origin + middle)[: shape.dimension])
            if shape.dimension == 2:
                points = np.array([(*xy, z * size[2]) for xy in points for z in (-0.5, 0.5)])
            form = self._mesh(f"{name}.stl", as_stl(points))
        return ghost(name, form, colour, transparency, pose=pose(middle))


def _fixture(name: str, *parts: Element) -> Element:
    return element("model", element("link", *parts, name="body"), name=name, static=True)
