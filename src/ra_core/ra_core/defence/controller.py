"""The whole defence as one object: allocation at its own rate, coordination at every call."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ra_core.defence.allocation import Judge, allocator_for
from ra_core.defence.coordination import Coordinator
from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats
from ra_core.rules.margins import Margins, require_time_step, time_step_margins
from ra_core.rules.motion import within_limits
from ra_core.rules.plugins import Choice, build, checked_velocities
from ra_core.rules.referee import Referee
from ra_core.scenario import Scenario, require_scenario
from ra_core.scenario.models import TICK
from ra_core.scenario.state import NOBODY, Assignment, Decision, State

Defence = Callable[[State], Decision]

TICKS_PER_ALLOCATION = 5


class Controller:
    """Positions in, velocities and assignment out.

    Args:
        allocator: `mdea`, `exact`, `guard`, `module:object` or a callable.
        margins: What promises are net of. By default, ideal points commanded every `time_step`.
        time_step: Seconds between calls. Coalitions are assigned anew at every fifth, and when a
            defender drops out or returns.
        reference: Solve by CVXPY.

    Attributes:
        referee: Keeps the score for `step`.
    """

    def __init__(
        self,
        scenario: Scenario,
        allocator: Choice = "mdea",
        margins: Margins | None = None,
        time_step: float = TICK,
        reference: bool = False,
    ) -> None:
        require_scenario(scenario)
        require_time_step(time_step)
        margins = margins or time_step_margins(scenario, time_step)
        self.referee = Referee(scenario, margins)
        self._scenario = scenario
        self._allocate = allocator_for(Judge(scenario, margins, reference), allocator)
        self._coordinator = Coordinator(scenario, margins, reference)
        self._period = (TICKS_PER_ALLOCATION - 0.5) * time_step
        self._allocated_at, self._available = -math.inf, b""
        self._beyond_pairs, self._active = False, b""
        self._began: float | None = None

    def step(
        self,
        time: float,
        defenders: ArrayLike,
        attackers: ArrayLike,
        available: ArrayLike | None = None,
    ) -> Decision:
        """Decide from positions alone. Captures and arrivals are noticed on the way.

        Args:
            time: Seconds on any clock. The game's time counts from the first call.
            defenders: Positions (N, n), in the scenario's order.
            attackers: Positions (M, n).
            available: False (N,) for a defender that has dropped out.

        Raises:
            InputError: An array has the wrong shape or is not finite.
        """
        scenario, count = self._scenario, len(self._scenario.defenders)
        flags = None if available is None else _checked("available", available, (count,)) != 0
        ours = _checked("defenders", defenders, (count, scenario.dimension))
        theirs = _checked("attackers", attackers, (len(scenario.attackers), scenario.dimension))
        now = float(_checked("time", time, ()))
        self._began = now if self._began is None else self._began
        return self(self.referee.observe(now - self._began, ours, theirs, flags))

    def __call__(self, state: State) -> Decision:
        """Decide for a state that a referee has judged."""
        before, self._available = self._available, state.available.tobytes()
        # Beyond pairs, a capture changes what is owed and who is met next.
        news = self._beyond_pairs and state.active.tobytes() != self._active
        if (
            news
            or before != self._available
            or not 0 <= state.time - self._allocated_at < self._period
        ):
            self._assignment, self._allocated_at = self._allocate(state), state.time
            self._beyond_pairs, self._active = self._assignment.beyond_pairs, state.active.tobytes()
        velocities, waypoints, clearances = self._coordinator.carry_out(state, self._assignment)
        return Decision(velocities, self._assignment, waypoints, clearances)


def make_defence(
    choice: Choice | None,
    scenario: Scenario,
    allocator: Choice,
    margins: Margins,
    time_step: float = TICK,
) -> Defence:
    """Our `Controller` for None, or a user's defence, ready for one game.

    A user's defence returns a `Decision`, or just the defenders' velocities and so promises
    nothing. Either way they are cut to the top speeds.

    Raises:
        InputError: There is no such defence or allocator.
    """
    if choice is None:
        return Controller(scenario, allocator, margins, time_step)
    offered = {"allocator": allocator, "margins": margins, "time_step": time_step}
    strategy = build("defence", choice, {}, scenario=scenario, **offered)
    nowhere = np.full((len(scenario.attackers), scenario.dimension), np.nan)
    nobody = Assignment(np.full(len(scenario.defenders), NOBODY))

    def defence(state: State) -> Decision:
        decision = strategy(state)
        if not isinstance(decision, Decision):
            decision = Decision(decision, nobody, nowhere, nowhere[:, 0])
        velocities = checked_velocities(
            "defence",
            decision.velocities,
            scenario.defenders,
            state.available,
            state.defenders.shape,
        )
        limited = within_limits(velocities, scenario.defender_speeds, state.available)
        return replace(decision, velocities=limited)

    return defence


def _checked(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers of the shape {shape}, not {given!r}") from None
    if values.size == 0 and 0 in shape:
        return values.reshape(shape)
    if values.shape != shape:
        raise InputError(f"{name} has the shape {values.shape}, but the scenario needs {shape}")
    if not np.isfinite(values).all():
        raise InputError(f"{name} holds a value that is not finite")
    return values
