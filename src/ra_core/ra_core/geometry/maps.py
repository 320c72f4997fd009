"""Cells of a grid as a shape, which is how an occupancy map is played."""

from __future__ import annotations

import base64
import math
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ra_core.geometry.regions import Prism
from ra_core.geometry.shapes import checked_point, settle
from ra_core.numerics.arrays import Flags, Indices, Point


@dataclass(frozen=True)
class Map(Prism):
    """Some of the square cells of a grid. With `z`, upright prisms over them.

    It holds the cells itself, so it can be stored and sent without the files that it came from.

    Attributes:
        bits: One for each cell, row by row from the origin, as `numpy.packbits` gives them.
        size: The columns and the rows.
        resolution: A cell's side, in metres.
        origin: x and y of the first cell's outer corner, and the yaw of the grid about it.
    """

    bits: bytes = field(repr=False)
    size: tuple[int, int]
    resolution: float
    origin: Point
    z: Point | None = None

    def __post_init__(self) -> None:
        settle(self, size=tuple(self.size), origin=checked_point("origin", self.origin, 3))
        self._settle_heights()
        if not 0 < self.resolution < math.inf:
            raise ValueError(f"the resolution must be positive, not {self.resolution:g}")
        if len(self.bits) != _bytes_for(self.size):
            raise ValueError(f"the cells do not fill a grid of {self.size[0]} by {self.size[1]}")
        if not self.cells.any():
            raise ValueError("the map is empty: none of its cells is set")

    @classmethod
    def of(
        cls, cells: ArrayLike, resolution: float, origin: Point = (0, 0, 0), z: Point | None = None
    ) -> Map:
        """From flags (rows, columns), in the order of a `nav_msgs/OccupancyGrid`."""
        flags = np.asarray(cells, dtype=bool)
        rows, columns = flags.shape
        return cls(np.packbits(flags).tobytes(), (columns, rows), resolution, origin, z)

    @classmethod
    def decoded(
        cls, cells: str, size: tuple[int, int], resolution: float, origin: Point, z: Point | None
    ) -> Map:
        """From what `to_dict` wrote."""
        try:
            unpacker = zlib.decompressobj()
            bits = unpacker.decompress(base64.b64decode(cells), _bytes_for(size) + 1)
        except (ValueError, zlib.error):
            raise ValueError("the cells are damaged; name the map's YAML file instead") from None
        return cls(bits, size, resolution, origin, z)

    @property
    def cells(self) -> Flags:
        """(rows, columns) which cells belong to the shape."""
        columns, rows = self.size
        flags = np.unpackbits(np.frombuffer(self.bits, np.uint8), count=columns * rows)
        return flags.reshape(rows, columns).view(bool)

    @property
    def vertex_count(self) -> int:
        """Of the `outline`, known without tracing it."""
        along_x = np.diff(np.pad(self.cells, 1).view(np.int8), axis=0)
        return int(np.abs(np.diff(along_x, axis=1)).sum())

    def _draw(self) -> Any:
        x, y, yaw = self.origin
        cos, sin = math.cos(yaw), math.sin(yaw)

        def placed(corners: Any) -> Any:
            # Element by element, so that equal corners stay equal to the last bit.
            u, v = corners.T * self.resolution
            return np.column_stack([x + cos * u - sin * v, y + sin * u + cos * v])

        return shapely.transform(_traced(self.cells), placed)

    def to_dict(self) -> dict[str, Any]:
        keys = {
            "resolution": self.resolution,
            "origin": list(self.origin),
            "size": list(self.size),
            **({} if self.z is None else {"z": list(self.z)}),
            "cells": base64.b64encode(zlib.compress(self.bits)).decode(),
        }
        return {"map": keys}


def _bytes_for(size: tuple[int, int]) -> int:
    return math.ceil(math.prod(size) / 8)


def _traced(cells: Flags) -> Any:
    """The cells as polygons, in units of a cell."""
    sides = np.concatenate([_sides_along_rows(cells), _sides_along_rows(cells.T)[..., ::-1]])
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(sides)))
    column, row = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T
    return shapely.multipolygons(faces[cells[row, column]])


def _sides_along_rows(cells: Flags) -> Indices:
    """(K, 2, 2) the straight borders between one row and the next, from corner to corner."""
    border = np.diff(np.pad(cells, 1).view(np.int8), axis=0)
    row, column = np.nonzero(np.diff(border, axis=1))
    corners = np.column_stack([column, row])
    starts = np.flatnonzero(border[row, column + 1])
    return np.stack([corners[starts], corners[starts + 1]], axis=1)
