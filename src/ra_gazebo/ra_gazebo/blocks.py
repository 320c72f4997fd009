"""Walls and other shapes that are not convex, as upright blocks, and those as one mesh.

A map has thousands of edges. As boxes they would slow every step; a mesh is searched as a tree.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ra_core.geometry.footprints import ALL_HEIGHTS, Outline, footprint, heights, spans
from ra_core.geometry.outlines import polygons_of, rings_of
from ra_core.geometry.regions import Union
from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Floats, lengths
from ra_core.numerics.rows import lift
from ra_core.scenario import Robot, Scenario

WALL_THICKNESS = 0.06  # m, outside the domain

_THINNEST = 0.006  # m, of a flat wall
_PLAY = 0.005  # m, around a robot in a niche
_GRID = 1e-4  # m, to which a mesh is rounded


class Block(NamedTuple):
    """What lies over an outline, between two heights."""

    outline: Outline
    low: float
    high: float


def members(shape: Shape) -> list[Shape]:
    """The shape itself, unless it is a union."""
    if isinstance(shape, Union):
        return [each for member in shape.shapes for each in members(member)]
    return [shape]


def opaque_walls(scenario: Scenario, ground: float) -> list[Block]:
    """In 2D, all that is not free, at every height. In 3D, the obstacles.

    Args:
        ground: Its height. An obstacle that stands on the domain's floor goes down to there.
    """
    if scenario.dimension == 2:
        (floor,) = scenario.arena.space.floors
        niches = [_niche(robot).outline for robot in _cramped(scenario)]
        free = shapely.union_all([floor, *niches])
        whole = shapely.union_all([free, footprint(scenario.domain, ALL_HEIGHTS)])
        return [Block(_not_flat(_surrounded(whole) - free), *ALL_HEIGHTS)]
    bottom = scenario.domain.bounds[0][2]
    blocks = [
        Block(_not_flat(outline), min(low, ground) if low <= bottom <= high else low, high)
        for obstacle in scenario.obstacles
        for member in members(obstacle)
        for outline, low, high in _steps(member, outer=True)
    ]
    return _with_niches(blocks, scenario)


def glass_walls(scenario: Scenario) -> list[Block]:
    """The sides of a 3D domain that is not convex, and what it leaves out between them."""
    if scenario.dimension == 2 or scenario.domain.convex:
        return []
    steps = _steps(scenario.domain, outer=False)
    whole = _surrounded(shapely.union_all([step.outline for step in steps]))
    return _with_niches([Block(whole - free, low, high) for free, low, high in steps], scenario)


def as_obj(blocks: Iterable[Block], origin: Floats) -> str:
    """The blocks, relative to `origin`, as a Wavefront OBJ file whose triangles face outward."""
    triangles = np.concatenate([np.empty((0, 3, 3)), *(_faces(each, origin) for each in blocks)])
    across = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    triangles, across = triangles[lengths(across) > 0], across[lengths(across) > 0]
    points, point = _distinct(triangles.reshape(-1, 3))
    normals, normal = _distinct(across / lengths(across)[:, None])
    lines = ["o blocks"]
    lines += ["v {:.9g} {:.9g} {:.9g}".format(*each) for each in points]
    lines += ["vn {:g} {:g} {:g}".format(*each) for each in normals]
    faces = zip(point.reshape(-1, 3) + 1, normal + 1, strict=True)
    lines += sorted(f"f {a}//{n} {b}//{n} {c}//{n}" for (a, b, c), n in faces)
    return "\n".join([*lines, ""])


def _steps(shape: Shape, outer: bool) -> list[Block]:
    """A 3D shape in the layers in which the game holds it."""
    levels = heights(shape)
    if len(levels) == 1:
        (level,) = levels
        return [Block(footprint(shape, ALL_HEIGHTS), level - _THINNEST / 2, level + _THINNEST / 2)]
    steps = []
    for low, high in spans(levels)[1:-1]:
        hair = 1e-6 * (high - low)  # or it would take in the layers that it touches
        steps.append(Block(footprint(shape, (low + hair, high - hair), outer), low, high))
    return steps


def _surrounded(outline: Outline) -> Outline:
    """With its holes filled, and a wall's thickness more all round."""
    filled = shapely.polygons(shapely.get_exterior_ring(polygons_of(outline)))
    grown = shapely.union_all(filled).buffer(WALL_THICKNESS, join_style="mitre", mitre_limit=2)
    return grown.simplify(WALL_THICKNESS / 10)


def _not_flat(outline: Outline) -> Outline:
    """With its flat parts just thick enough to be seen and hit."""

    def grown(what: Outline, by: float) -> Outline:
        return what.buffer(by * _THINNEST, cap_style="square", join_style="mitre")

    flat = outline - grown(grown(outline, -0.25), 0.5)
    return shapely.union_all(polygons_of(outline | grown(flat, 0.5)))


def _cramped(scenario: Scenario) -> list[Robot]:
    """The robots that start too near a wall to fit."""
    clearances = scenario.arena.space.clearance(scenario.starts)
    pairs = zip(scenario.robots, clearances, strict=True)
    return [robot for robot, room in pairs if room < robot.model.body_radius + _PLAY]


def _niche(robot: Robot) -> Block:
    x, y, z = lift(np.array(robot.position))
    radius = (robot.model.body_radius + _PLAY) / math.cos(math.pi / 16)
    return Block(shapely.Point(x, y).buffer(radius, quad_segs=4), z - radius, z + radius)


def _with_niches(blocks: list[Block], scenario: Scenario) -> list[Block]:
    for niche in map(_niche, _cramped(scenario)):
        blocks = [piece for block in blocks for piece in _without(block, niche)]
    return blocks


def _without(block: Block, niche: Block) -> Iterator[Block]:
    low, high = max(block.low, niche.low), min(block.high, niche.high)
    if low >= high or not block.outline.intersects(niche.outline):
        yield block
        return
    yield Block(block.outline - niche.outline, low, high)
    if block.low < low:
        yield block._replace(high=low)
    if high < block.high:
        yield block._replace(low=high)


def _faces(block: Block, origin: Floats) -> Floats:
    """Triangles (K, 3, 3), each counter-clockwise from outside."""
    near = shapely.transform(block.outline, lambda points: points - origin[:2])
    outline = shapely.set_precision(near, _GRID).simplify(_GRID / 10)
    if outline.is_empty:
        return np.empty((0, 3, 3))
    lid = shapely.orient_polygons(shapely.constrained_delaunay_triangles(outline))
    top = shapely.get_coordinates(lid).reshape(-1, 4, 2)[:, :3]
    edges = rings_of(outline).edges
    low, high = block.low - origin[2], block.high - origin[2]
    return np.concatenate(
        [
            _raised(top, (high, high, high)),
            _raised(top[:, ::-1], (low, low, low)),
            _raised(edges[:, [0, 1, 1]], (low, low, high)),
            _raised(edges[:, [0, 1, 0]], (low, high, high)),
        ]
    )


def _raised(triangles: Floats, levels: tuple[float, float, float]) -> Floats:
    return np.dstack([triangles, np.broadcast_to(levels, triangles.shape[:2])])


def _distinct(vectors: Floats) -> tuple[Floats, np.ndarray]:
    distinct, index = np.unique(vectors.round(4) + 0.0, axis=0, return_inverse=True)
    return distinct, index.ravel()
