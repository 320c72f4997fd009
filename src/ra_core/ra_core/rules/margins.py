"""What a defence holds back, because its robots are not the paper's continuous points."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats
from ra_core.scenario import Scenario

# Lengths below this share of the scenario's size are rounding error.
RESOLUTION = 1e-7


class Bulk(NamedTuple):
    """What bodies change among walls and each other, in metres. For points it is all zero.

    Attributes:
        defenders: How far from a wall the widest defender has to stay.
        attackers: The same for the widest attacker.
        slimmest: No attacker's centre comes nearer to a wall than this.
        cornering: The ground that a defender loses in turning through a radian.
    """

    defenders: float = 0.0
    attackers: float = 0.0
    slimmest: float = 0.0
    cornering: float = 0.0

    @property
    def apart(self) -> float:
        """How far a defender has to stay from the centre of any other robot."""
        return self.defenders + max(self.defenders, self.attackers)


POINTS = Bulk()


@dataclass(frozen=True, eq=False)
class Margins:
    """Lengths in metres that a promise is net of.

    A coalition earns a promise with its capture radii cut by `steering + reserve`, and keeps it
    while it wins with them cut by `steering` alone. So the reserve can be spent, on turning or on
    a detour, without the promise flickering. A defender with no radius left earns no promise.

    Attributes:
        steering: Taken off each defender's capture radius (N,) for steering and for keeping.
        reserve: Taken off as well (N,) before a promise is made.
        clearance: A coalition wins only with more clearance than this; at least `arrival`.
        arrival: An attacker has arrived once its centre is this near the target.
        look_ahead: Seconds. A robot on a bent way makes for where it should be after this long.
        bulk: What the robots' bodies change among walls.
    """

    steering: Floats
    reserve: Floats
    clearance: float
    arrival: float
    look_ahead: float = 0.0
    bulk: Bulk = POINTS


def no_margins(scenario: Scenario) -> Margins:
    """The paper's continuous game."""
    return time_step_margins(scenario, 0.0)


def time_step_margins(scenario: Scenario, time_step: float) -> Margins:
    """For ideal points that hold each command for `time_step` seconds.

    A held command loses ground only when the attacker is within about a step of the capture
    radius. Steering as if the radius were one step's travel shorter makes the real capture come
    first. A tenth of that again is the reserve.
    """
    travel = np.multiply(scenario.defender_speeds, time_step)
    rounding = RESOLUTION * scenario.size
    return Margins(travel, 0.1 * travel, 2 * rounding, rounding, look_ahead=time_step)


def require_time_step(time_step: float) -> None:
    """Raises InputError for a step that would turn the margins into an advantage."""
    if not 0 < time_step < np.inf:
        raise InputError(f"the time step must be positive, not {time_step}")
