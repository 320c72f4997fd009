"""The rules: who is captured, who arrives, and when the game ends."""

import math
from collections.abc import Iterable

import numpy as np

from ra_core.geometry.shapes import Shape
from ra_core.numerics.arrays import Flags, Floats, frozen, lengths
from ra_core.rules import encounters, swarms
from ra_core.rules.margins import RESOLUTION, Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import Outcome, State

_MOST_NEWTON_STEPS = 60
_GLANCES = 5


class Referee:
    """Watches a game through its positions.

    Robots are taken to move straight between two observations, so a capture or an arrival inside
    a step is found and timed. A capture needs a distance below the radius by more than rounding.
    An arrival wins a tie, as in the paper. Nobody is captured through a wall.

    Args:
        outcomes: The score so far, when taking over a game in progress.

    Attributes:
        outcomes: Captures and arrivals so far, in time order.
        min_separation: The least distance so far between two robots' centres.
    """

    def __init__(
        self, scenario: Scenario, margins: Margins, outcomes: Iterable[Outcome] = ()
    ) -> None:
        self.outcomes = tuple(outcomes)
        self.min_separation = math.inf
        self._scenario, self._arrival = scenario, margins.arrival
        self._rounding = RESOLUTION * scenario.size
        self._radii = np.maximum(scenario.capture_radii - self._rounding, 0.0)
        pairs = swarms if len(scenario.robots) > swarms.SWARM else encounters
        self._separation, self._watch = pairs.least_separation, pairs.watch_attackers
        self._everyone = frozen(np.ones(len(scenario.defenders)), bool)
        self._active = self._still_active()
        self._time, self._positions = 0.0, np.empty(0)
        # How far each attacker can travel before it might have arrived.
        self._leeway = np.zeros(len(scenario.attackers))
        self._captors = np.zeros(len(scenario.attackers), np.int64)
        self._shares = np.zeros(len(scenario.attackers))

    @property
    def finished(self) -> bool:
        """Whether no attacker is left in play, or time is up."""
        nobody_left = len(self.outcomes) == len(self._scenario.attackers)
        return nobody_left or self._time >= self._scenario.max_duration

    def observe(
        self, time: float, defenders: Floats, attackers: Floats, available: Flags | None = None
    ) -> State:
        """Judge the step that ends at `time`. A defender that is not available captures nobody."""
        available = self._everyone if available is None else available
        after = np.concatenate((defenders, attackers), dtype=float)
        after.flags.writeable = False
        before, began = (self._positions, self._time) if self._positions.size else (after, time)
        self.min_separation = min(self.min_separation, self._separation(before, after))
        watched = self._leeway, self._captors, self._shares
        count = len(defenders)
        if self._watch(before, after, self._radii, available, self._active, *watched):
            self._score(began, time, before, after, available)
        self._time, self._positions = time, after
        return State(time, after[:count], after[count:], self._active, available)

    def _score(
        self, began: float, ended: float, before: Floats, after: Floats, available: Flags
    ) -> None:
        arrivals = self._arrivals(before[len(available) :], after[len(available) :])
        if self._scenario.arena.walled:
            for attacker in np.flatnonzero(self._shares <= 1.0).tolist():
                self._capture_in_sight(attacker, before, after, available, arrivals[attacker])
        shares = np.minimum(arrivals, self._shares)
        new = []
        for attacker in np.flatnonzero(shares <= 1.0).tolist():
            time = began + float(shares[attacker]) * (ended - began)
            if arrivals[attacker] <= self._shares[attacker]:
                new.append(Outcome(time, attacker))
            else:
                new.append(Outcome(time, attacker, int(self._captors[attacker])))
        if new:
            self.outcomes += tuple(sorted(new, key=lambda outcome: outcome.time))
            self._active = self._still_active()

    def _capture_in_sight(
        self, attacker: int, before: Floats, after: Floats, available: Flags, arrival: float
    ) -> None:
        """Put the capture off to the first of a few moments when a defender in range sees it."""
        last = min(1.0, arrival * (1 - 1e-6))
        shares = np.linspace(min(self._shares[attacker], last), last, _GLANCES)
        moves = after - before
        ours = before[: len(available)] + shares[:, None, None] * moves[: len(available)]
        theirs = (
            before[len(available) + attacker] + shares[:, None] * moves[len(available) + attacker]
        )
        in_range = lengths(ours - theirs[:, None]) <= self._radii + self._rounding / 2
        moment, defender = np.nonzero(in_range & available)
        seen = np.flatnonzero(
            self._scenario.arena.space.sees(ours[moment, defender], theirs[moment])
        )
        self._shares[attacker] = shares[moment[seen[0]]] if len(seen) else math.inf
        self._captors[attacker] = defender[seen[0]] if len(seen) else 0

    def _arrivals(self, before: Floats, after: Floats) -> Floats:
        """How far into the step each attacker arrives, or infinity. Renews the leeway."""
        arrivals = np.full(len(after), np.inf)
        if not (self._active & (self._leeway <= 0.0)).any():
            return arrivals
        self._leeway = lengths(self._scenario.target.project(after) - after) - self._arrival
        for attacker in np.flatnonzero(self._active & (self._leeway <= lengths(after - before))):
            step = before[attacker], after[attacker]
            low, high = (
                np.min(step, axis=0) - 2 * self._arrival,
                np.max(step, axis=0) + 2 * self._arrival,
            )
            for part in self._scenario.target.parts:
                if (part.bounds[0] <= high).all() and (part.bounds[1] >= low).all():
                    arrivals[attacker] = min(arrivals[attacker], self._arrival_along(part, *step))
        return arrivals

    def _arrival_along(self, part: Shape, start: Floats, end: Floats) -> float:
        # The distance to a convex part is convex along the step, so Newton's method never skips
        # its first crossing.
        share = 0.0
        for _ in range(_MOST_NEWTON_STEPS):
            point = start + share * (end - start)
            towards = part.project(point) - point
            distance = float(lengths(towards))
            if distance <= self._arrival:
                return share
            closing = float(towards @ (end - start)) / distance
            if closing <= 0.0 or share == 1.0:
                break
            share = min(1.0, share + (distance - self._arrival + self._rounding / 4) / closing)
        return math.inf

    def _still_active(self) -> Flags:
        active = np.ones(len(self._scenario.attackers), bool)
        active[[outcome.attacker for outcome in self.outcomes]] = False
        active.flags.writeable = False
        return active
