"""The walls near a robot, as a few planes that fence them off.

Walls are made of convex pieces: upright rectangles, roofs and ceilings. A piece lies wholly beyond
the plane that touches it where it is nearest to the robot. Taken nearest first, each such plane
hides the pieces behind it, so that a ragged wall of a map comes to a plane or two.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ra_cbf_safety.barriers import binding_range
from ra_cbf_safety.bodies import Bodies
from ra_cbf_safety.scene import Scene
from ra_core.geometry.rays.sight import Walls
from ra_core.numerics.arrays import Floats
from ra_core.numerics.jit import compiled, inlined, inner
from ra_core.numerics.vectors import Vector, add_scaled, dot, norm, position, scale, store, subtract

Face = tuple[Vector, float]

# The detour looks this many radii beyond the barriers.
_SIGHT = 3.0


class Piece(NamedTuple):
    """Part of a wall, with the robot at the origin.

    Attributes:
        nearest: Its point that is nearest to the robot.
        low: One corner of an upright rectangle, and `high` the opposite one.
        level: It is a roof or a ceiling, taken to have no end.
    """

    nearest: Vector
    low: Vector
    high: Vector
    level: bool


@compiled
def find_faces(walls: Walls, bodies: Bodies, scene: Scene) -> Floats:
    """The `Scene.faces`. A robot whose centre is in a wall also loses its target."""
    found, most = [], 0
    for robot, body in enumerate(bodies):
        if not scene.ours[robot]:
            continue
        here = position(scene.positions, robot)
        reach = binding_range(body, norm(position(scene.velocities, robot))) + _SIGHT * body.radius
        free = _is_free(walls, int(np.searchsorted(walls.breaks, here[2], "right")) - 1, here)
        pieces = _pieces_within(walls, here, free, reach)
        faces = _fence(pieces, walls.hair) if free else _way_out(pieces, body)
        if not free:
            scene.targets[robot] = 0.0
        found.append((robot, faces))
        most = max(most, len(faces))

    table = np.zeros((len(bodies), most, 4))
    table[:, :, 3] = math.inf
    for robot, faces in found:
        for row, (normal, distance) in enumerate(faces):
            store(table[robot, row], 0, normal)
            table[robot, row, 3] = distance - walls.hair
    return table


@compiled
def _fence(pieces: list[Piece], hair: float) -> list[Face]:
    faces: list[Face] = []
    while len(pieces):
        nearest = pieces.pop(_nearest_of(pieces)).nearest
        distance = norm(nearest)
        if distance == 0:
            return _wedged()
        normal = scale(1 / distance, nearest)
        faces.append((normal, distance))
        pieces = [each for each in pieces if not _beyond(each, normal, distance - hair / 2)]
    return faces


@compiled
def _way_out(pieces: list[Piece], body: Any) -> list[Face]:
    """A robot that has just overshot backs out. One that is deep in a wall is lost, and stops."""
    if len(pieces):
        nearest = pieces[_nearest_of(pieces)].nearest
        depth = norm(nearest)
        if 0 < depth <= body.radius + body.max_speed * body.reaction_time:
            return [(scale(-1 / depth, nearest), -depth)]
    return _wedged()


@compiled
def _wedged() -> list[Face]:
    """Faces that no velocity satisfies."""
    return [((1.0, 0.0, 0.0), -1.0), ((-1.0, 0.0, 0.0), -1.0)]


@compiled
def _nearest_of(pieces: list[Piece]) -> int:
    return int(np.array([norm(piece.nearest) for piece in pieces]).argmin())


@inlined
def _beyond(piece: Piece, normal: Vector, distance: float) -> bool:
    low, high = piece.low, piece.high
    aside = min(normal[0] * low[0] + normal[1] * low[1], normal[0] * high[0] + normal[1] * high[1])
    return not piece.level and aside + min(normal[2] * low[2], normal[2] * high[2]) >= distance


@compiled
def _pieces_within(walls: Walls, here: Vector, free: bool, reach: float) -> list[Piece]:
    """The borders between wall and free space. One may be listed twice."""
    pieces = []
    first_column, first_row = _cell_of(walls, here[0] - reach, here[1] - reach)
    last_column, last_row = _cell_of(walls, here[0] + reach, here[1] + reach)
    for layer in range(len(walls.breaks) - 1):
        bottom = max(walls.breaks[layer] - here[2], -reach)
        top = min(walls.breaks[layer + 1] - here[2], reach)
        if bottom > top:
            continue
        rise = min(max(0.0, bottom), top)
        if _is_free(walls, layer, here) != free:
            above = 0.0, 0.0, rise
            pieces.append(Piece(above, above, above, True))
            continue
        for column in range(first_column, last_column + 1):
            base = (layer * walls.columns + column) * walls.rows
            first, end = walls.cell_starts[base + first_row], walls.cell_starts[base + last_row + 1]
            for edge in walls.listed[first:end]:
                x0, y0, x1, y1 = _edge_from(walls, edge, here)
                nearest = _nearest_between((x0, y0, rise), (x1, y1, rise))
                if norm(nearest) <= reach:
                    pieces.append(Piece(nearest, (x0, y0, bottom), (x1, y1, top), False))
    return pieces


@inner
def _is_free(walls: Walls, layer: int, point: Vector) -> bool:
    """The first edge to the north tells, since free space is on an edge's left."""
    column, first_row = _cell_of(walls, point[0], point[1])
    base, least, free = (layer * walls.columns + column) * walls.rows, math.inf, False
    for row in range(first_row, walls.rows):
        for slot in range(walls.cell_starts[base + row], walls.cell_starts[base + row + 1]):
            x0, y0, x1, y1 = _edge_from(walls, walls.listed[slot], point)
            if (x0 > 0) != (x1 > 0) and (x0 * y1 - x1 * y0) / (x0 - x1) >= 0:
                # Looking a little to the east tells apart two edges that meet due north.
                east = min(walls.hair / 8, max(x0, x1))
                north = y0 + (y1 - y0) * (east - x0) / (x1 - x0)
                if north < least:
                    least, free = north, x1 < x0
        if point[1] + least < walls.bottom + (row + 1) * walls.cell:
            break
    return free


@inlined
def _cell_of(walls: Walls, x: float, y: float) -> tuple[int, int]:
    column = min(max((x - walls.left) / walls.cell, 0.0), walls.columns - 1.0)
    return int(column), int(min(max((y - walls.bottom) / walls.cell, 0.0), walls.rows - 1.0))


@inlined
def _edge_from(walls: Walls, edge: int, origin: Vector) -> tuple[float, float, float, float]:
    edges, (x, y, _) = walls.edges, origin
    return edges[edge, 0] - x, edges[edge, 1] - y, edges[edge, 2] - x, edges[edge, 3] - y


@inlined
def _nearest_between(start: Vector, end: Vector) -> Vector:
    """The point of a segment that is nearest to the origin."""
    way = subtract(end, start)
    return add_scaled(start, min(max(-dot(start, way) / dot(way, way), 0.0), 1.0), way)
