"""What defenders can do besides facing an attacker. docs/guard.md explains each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ra_core.numerics.arrays import Floats, Point, lengths


@dataclass(frozen=True, eq=False)
class Fence:
    """Posts whose capture regions, with the walls, part some attackers from the target.

    Attributes:
        posts: Defender to where it stands.
        locked_out: The active attackers that cannot get to the fence before it closes.
        lines: Where it runs, as both ends of each straight piece (L, 2, n).
        closed: Whether every piece is covered already.
    """

    posts: Mapping[int, Point]
    locked_out: tuple[int, ...]
    lines: Floats
    closed: bool


@dataclass(frozen=True, eq=False)
class Gate:
    """A way in that a defender at p holds against one attacker at a, which may be the faster.

    It keeps  |p - stand| <= γ |a - sentinel| + slack  for each of the `sentinels` (F, n) and its
    stand in `stands` (F, n).
    """

    sentinels: Floats
    stands: Floats
    slack: float

    @property
    def line(self) -> Floats:
        """Two sentinels (2, n) at opposite ends."""
        one = lengths(self.sentinels - self.sentinels[0]).argmax()
        return self.sentinels[[one, lengths(self.sentinels - self.sentinels[one]).argmax()]]


class Errand(NamedTuple):
    """A keeper makes for `goal`, until its post needs it at the game time `until`.

    One that is in a winning pair does so only while the pair has a lead in hand.
    """

    goal: Point
    until: float = math.inf
