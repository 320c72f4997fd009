"""The attackers' strategies, by name."""

from collections.abc import Callable
from numbers import Integral

from ra_core.attacks.basic import Optimal, Random, Straight
from ra_core.attacks.blocking import Block
from ra_core.attacks.deceptive import Decoy, Feint
from ra_core.attacks.timed import Gap, Rush
from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats
from ra_core.rules.margins import Margins
from ra_core.rules.motion import within_limits
from ra_core.rules.plugins import Choice, build, checked_velocities
from ra_core.rules.world import ideal_margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

Attack = Callable[[State], Floats]

ATTACKS = {
    "optimal": Optimal,
    "straight": Straight,
    "random": Random,
    "feint": Feint,
    "decoy": Decoy,
    "block": Block,
    "rush": Rush,
    "gap": Gap,
}


def make_attack(
    choice: Choice, scenario: Scenario, seed: int = 0, margins: Margins | None = None
) -> Attack:
    """One of `ATTACKS`, `module:object` or a callable, ready for one game.

    Its velocities are cut to the attackers' top speeds, and are zero for those out of play.

    Args:
        margins: Those of the world, which tell an attack how wide a berth to give the walls.

    Raises:
        InputError: There is no such attack, or the seed is no whole number from 0.
    """
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed must be a whole number from 0, not {seed!r}")
    strategy = build(
        "attack",
        choice,
        ATTACKS,
        scenario=scenario,
        seed=seed,
        margins=margins or ideal_margins(scenario),
    )

    def attack(state: State) -> Floats:
        velocities = checked_velocities(
            "attack", strategy(state), scenario.attackers, state.active, state.attackers.shape
        )
        return within_limits(velocities, scenario.attacker_speeds, state.active)

    return attack
