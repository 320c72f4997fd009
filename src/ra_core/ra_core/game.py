"""The game loop."""

import logging
from collections.abc import Callable

import numpy as np

from ra_core.attacks import make_attack
from ra_core.defence.controller import make_defence
from ra_core.geometry.shapes import Ball, Box
from ra_core.rules.plugins import Choice
from ra_core.rules.referee import Referee
from ra_core.rules.result import Result
from ra_core.rules.standoff import Standoff
from ra_core.rules.world import IdealWorld, World
from ra_core.scenario import Robot, Scenario, require_scenario
from ra_core.scenario.state import Decision, Frame, Withdrawal

__all__ = ["IdealWorld", "World", "play", "warm_up"]

logger = logging.getLogger(__name__)


def play(
    scenario: Scenario,
    attack: Choice = "optimal",
    allocator: Choice = "mdea",
    seed: int = 0,
    *,
    defence: Choice | None = None,
    world: World | None = None,
    observe: Callable[[Frame], None] | None = None,
) -> Result:
    """Play until every attacker is captured, has arrived or waits locked out, or time is up.

    Args:
        attack: `optimal`, `straight`, `random`, `feint`, `decoy`, `rush`, `gap`, `module:object`,
            or a callable that takes the `State` and returns the attackers' velocities (M, n).
        allocator: `mdea`, `exact`, `guard`, `module:object` or a callable.
        seed: For attacks that draw random numbers.
        defence: A whole defence of one's own, in place of the allocator and the coordinators.
        world: What moves the robots; the paper's ideal points by default.
        observe: Called with every tick's `Frame`, the last one too.

    Raises:
        InputError: There is no such attack, allocator or defence.
        RunError: One of them returned something unusable.
    """
    require_scenario(scenario)
    world = IdealWorld(scenario) if world is None else world
    attacking = make_attack(attack, scenario, seed, world.margins)
    defending = make_defence(defence, scenario, allocator, world.margins, world.time_step)
    referee, count = Referee(scenario, world.margins), len(scenario.defenders)
    standoff = Standoff(scenario)
    decision: Decision | None = None
    withdrawn: list[Withdrawal] = []
    while True:
        known, positions = len(referee.outcomes), world.positions
        state = referee.observe(world.time, positions[:count], positions[count:])
        news, previous, decision = referee.outcomes[known:], decision, defending(state)
        captured = [outcome.attacker for outcome in news if outcome.captured]
        for attacker in captured:
            world.show_captured(count + attacker)
        if previous is None:
            promise = decision.assignment.guaranteed + len(captured)
        else:
            for lost in [*previous.assignment.broken_by(news), *decision.assignment.withdrawn]:
                if lost not in withdrawn:
                    withdrawn.append(lost)
                    logger.warning(lost.describe(scenario))
        if observe is not None:
            observe(Frame(state, decision, world.headings, referee.outcomes))
        if referee.finished or standoff.reached(state, decision.assignment):
            break
        velocities = np.concatenate((decision.velocities, attacking(state)))
        world.step(velocities, np.concatenate((state.available, state.active)))

    decided = referee.outcomes and not state.active.any()
    return Result(
        scenario,
        referee.outcomes,
        guaranteed_at_start=promise,
        min_separation=referee.min_separation,
        duration=referee.outcomes[-1].time if decided else state.time,
        withdrawn=tuple(withdrawn),
        contacts=tuple(world.contacts),
        shut_out=decision.assignment.locked_out(state.active),
    )


def warm_up(like: Scenario | None = None) -> None:
    """Load, or on first use compile, all that a game runs, so that no tick has to.

    Args:
        like: If this scenario has walls, so has the game that is rehearsed.
    """
    defender, attacker = Robot("d", (0.0, 0.2), 1.0, 0.5), Robot("a", (0.0, 0.8), 1.0)
    walls = () if like is None or like.arena.plain else (Box((-0.1, 0.7), (0.1, 0.72)),)
    play(Scenario(Ball((0, 0), 1), Ball((0, 0), 0.1), (defender,), (attacker,), obstacles=walls))
