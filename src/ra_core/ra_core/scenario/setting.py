"""A game's setting: where it is played, and by whom."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ra_core.geometry.arena import Arena, shared
from ra_core.geometry.earth import Origin
from ra_core.geometry.shapes import Shape, without_caches
from ra_core.numerics.arrays import Floats, Point, frozen
from ra_core.scenario.models import MODELS, POINT, RobotModel
from ra_core.scenario.own_models import entry_of

FORMAT_VERSION = 1

# The default time limit, in crossings of the domain by the slowest attacker.
_CROSSINGS = 4


@dataclass(frozen=True)
class Robot:
    """A player at the start of a game, in SI units.

    `capture_radius` matters for a defender only, and `priority` for an attacker only.
    """

    name: str
    position: Point
    max_speed: float
    capture_radius: float = 0.0
    model: RobotModel = POINT
    heading: float = 0.0
    priority: float = 1.0

    @property
    def speed_share(self) -> float:
        """How much of `max_speed` it reaches with its dynamics."""
        return self.model.reached_speed(self.max_speed) / self.max_speed


@dataclass(frozen=True)
class Setting:
    """What a `Scenario` holds: the domain, the target and both teams.

    Attributes:
        time_limit: Game seconds after which attackers still in play are reported as active.
            None stands for four crossings of the domain by the slowest attacker.
        obstacles: They stop both teams, and nobody is captured through one.
        origin: Where on the globe x (east) and y (north) are zero.
        warnings: What was doubtful when it was read.
    """

    domain: Shape
    target: Shape
    defenders: tuple[Robot, ...]
    attackers: tuple[Robot, ...]
    name: str = "scenario"
    time_limit: float | None = None
    obstacles: tuple[Shape, ...] = ()
    origin: Origin | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `Scenario.from_dict` turns back into this."""
        used = {robot.model.name: robot.model for robot in self.robots}
        # A bundled name is taken over last, as others may be like the bundled model.
        names = sorted(used, key=MODELS.__contains__)
        own = {name: entry_of(used[name]) for name in names if used[name] != MODELS.get(name)}
        return {
            "version": FORMAT_VERSION,
            "name": self.name,
            **({} if self.time_limit is None else {"time_limit": self.time_limit}),
            **({"origin": self.origin._asdict()} if self.origin else {}),
            "domain": self.domain.to_dict(),
            **({"obstacles": [o.to_dict() for o in self.obstacles]} if self.obstacles else {}),
            "target": self.target.to_dict(),
            **({"models": own} if own else {}),
            "defenders": [_entry(d, capture_radius=d.capture_radius) for d in self.defenders],
            "attackers": [_entry(a, priority=a.priority) for a in self.attackers],
        }

    def __getstate__(self) -> dict[str, Any]:
        return without_caches(self)

    @property
    def dimension(self) -> int:
        return self.domain.dimension

    @property
    def robots(self) -> tuple[Robot, ...]:
        """Defenders, then attackers: the order of every array over all robots."""
        return self.defenders + self.attackers

    @cached_property
    def arena(self) -> Arena:
        arena = Arena(self.domain, tuple(self.obstacles), self.target)
        return arena if arena.plain else shared(arena)

    @cached_property
    def size(self) -> float:
        """The diagonal of the domain's bounding box in metres. Tolerances scale with it."""
        return self.arena.size

    @cached_property
    def max_duration(self) -> float:
        """The time limit in force, in game seconds."""
        if self.time_limit is not None:
            return self.time_limit
        return _CROSSINGS * self.size / float(self.attacker_speeds.min(initial=np.inf))

    @cached_property
    def starts(self) -> Floats:
        """Every robot's position at the start (N + M, n)."""
        return frozen([robot.position for robot in self.robots]).reshape(-1, self.dimension)

    @cached_property
    def defender_speeds(self) -> Floats:
        return frozen([defender.max_speed for defender in self.defenders])

    @cached_property
    def attacker_speeds(self) -> Floats:
        return frozen([attacker.max_speed for attacker in self.attackers])

    @cached_property
    def capture_radii(self) -> Floats:
        return frozen([defender.capture_radius for defender in self.defenders])

    @cached_property
    def priorities(self) -> Floats:
        return frozen([attacker.priority for attacker in self.attackers])


def _entry(robot: Robot, **own: float) -> dict[str, Any]:
    return {
        "name": robot.name,
        "position": list(robot.position),
        "max_speed": robot.max_speed,
        **own,
        "model": robot.model.name,
        "heading": robot.heading,
    }
