"""Robots that are not where they may be, or do not do as they are told."""

from dataclasses import dataclass

import numpy as np

from ra_core.geometry.arena import Arena
from ra_core.numerics.arrays import Floats, lengths


@dataclass(frozen=True)
class Fault:
    """A robot was stopped for the rest of its game, which therefore does not count.

    Attributes:
        robot: Its name.
        cause: What it did, and the likely cure.
    """

    time: float
    robot: str
    cause: str

    def describe(self) -> str:
        return f"At {self.time:.2f} s {self.robot} is stopped: {self.cause}."


def trespass(arena: Arena, points: Floats) -> tuple[Floats, Floats]:
    """How far points (K, n) are outside the enclosure, and how deep they are in a wall, in m."""
    outside = np.maximum(-arena.enclosure.depth(points), 0.0)
    in_wall = np.zeros(len(points))
    if arena.walled and (caught := (outside == 0) & ~arena.contains(points)).any():
        in_wall[caught] = lengths(arena.space.nearest(points[caught]) - points[caught])
    return outside, in_wall
