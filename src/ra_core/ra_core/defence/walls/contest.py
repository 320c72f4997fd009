"""One moment of a game among walls: each defender's slack, and the plans that it allows.

A defender holds a patch *directly* if it has a clear view of the sector, with the slack

    γ |a - sentinel| + r - |p - stand|

or by a *run to a post* w, with the slack  γ (D - ρ) - g(p, w).  There ρ is the radius of the ball
from which an attacker would beat a defender at w, and D - ρ bounds its way to that ball.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ra_core.defence.walls.cover import smallest_cover
from ra_core.defence.walls.front import Front, front_of
from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# Farther than any way, in sizes of the arena.
_FAR = 1e3


class Standard(NamedTuple):
    """What counts as holding a patch.

    Attributes:
        needs: The slack that each defender (N,) must exceed.
        lenient: A defender that has strayed within its berth of a wall still has a clear view.
    """

    needs: Floats
    lenient: bool = False


class Duty(NamedTuple):
    """A defender holds the `patches` (K,) of a sector, from a `post` or else directly."""

    defender: int
    sector: int
    post: int
    patches: Flags


class Plan(NamedTuple):
    """Duties that cover the rim, by how much they exceed the standard, and at which patch."""

    duties: tuple[Duty, ...]
    spare: float
    weakest: int


class Contest:
    """What is worked out for one state is kept until `look` is given another."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self.scenario, self.front = scenario, front_of(scenario, margins)
        self._radii = scenario.capture_radii - margins.steering
        self._state: State | None = None
        front = self.front
        self._sector_of = np.concatenate([np.arange(len(front.sectors)), front.post_sector])
        self._own = np.arange(len(front.sectors))[:, None] == front.sector_of

    def look(self, state: State) -> None:
        if state is self._state:
            return
        front, self._state = self.front, state
        self._ours, self._theirs = lift(state.defenders), lift(state.attackers)
        self._inside = front.zone.contains(self._theirs)
        self._table = cache(lambda j: front.tunnels.table(self._theirs[j]))
        self._runs = cache(lambda i: front.roadmap.distances(self._ours[i, None], front.posts)[0])
        self._to_sentinels = cache(lambda j: lengths(front.sentinels - self._theirs[j]))
        self._to_stands = cache(lambda i: lengths(front.stands - self._ours[i]))
        self._holders: dict[tuple[int, int], Flags] = {}
        self._views = cache(self._find_views)
        self._leads = cache(self._find_leads)
        self.threatened: Callable[[int], Flags] = cache(self._find_threatened)

    def shut_out(self, attacker: int) -> bool:
        """Whether walls alone keep the attacker from the target."""
        return not self._inside[attacker] and not self.threatened(attacker).any()

    def ratio(self, defender: int, attacker: int) -> float:
        speeds = self.scenario.defender_speeds, self.scenario.attacker_speeds
        return float(speeds[0][defender] / speeds[1][attacker])

    def radii(self, defender: int, attacker: int) -> Floats:
        """The capture radius at each patch (K,), net of what sentinels and stands leave out."""
        return _net_radii(self.front, self.ratio(defender, attacker), self._radii[defender])

    def plan(
        self, attacker: int, team: Sequence[int], standard: Standard, polish: int = 0
    ) -> Plan | None:
        """A plan for as few of the team as can meet the standard.

        Args:
            polish: So many tries are made to find a coalition's plan with more to spare.
        """
        if self._inside[attacker] or self.shut_out(attacker) or not len(self._sector_of):
            return None
        team = [member for member in team if self.ratio(member, attacker) >= 1]
        alone = np.array([self._alone(member, attacker, standard) for member in team])
        if alone.size and alone.max() > 0:
            best, option = np.unravel_index(alone.argmax(), alone.shape)
            return self._plan_of(attacker, [(team[best], int(option))], standard)
        if len(team) < 2:
            return None
        threatened = self.threatened(attacker)
        slacks = [self.slacks(member, attacker, standard)[:, threatened] for member in team]
        plan, level = None, 0.0
        ceiling = np.max([each.max(axis=0) for each in slacks], axis=0).min()
        for _ in range(polish + 1):
            if chosen := smallest_cover(slacks, level):
                plan = self._plan_of(attacker, [(team[k], o) for k, o in chosen], standard)
            elif plan is None:
                break
            else:
                ceiling = level
            level = (plan.spare + ceiling) / 2
        return plan

    def slacks(self, defender: int, attacker: int, standard: Standard) -> Floats:
        """Beyond the standard, for each option and patch (S + W, K). The direct ones come first."""
        runs = self._post_leads(defender, attacker, standard)[0] - self._runs(defender)[:, None]
        both = np.vstack([self._direct(defender, attacker, standard), runs])
        return np.asarray(both - standard.needs[defender])

    def holders(self, attacker: int, standard: Standard) -> Flags:
        """Which defenders can hold each threatened patch in some way (N, threatened)."""
        if (key := (attacker, id(standard))) not in self._holders:
            everyone = range(len(self._ours))
            held = np.array(
                [(self.slacks(i, attacker, standard) > 0).any(axis=0) for i in everyone]
            )
            self._holders[key] = held[:, self.threatened(attacker)]
        return self._holders[key]

    def spare(self, attacker: int, duty: Duty, standard: Standard) -> float:
        """By how much a duty still exceeds the standard."""
        option = duty.sector if duty.post == NOBODY else len(self.front.sectors) + duty.post
        return float(self.slacks(duty.defender, attacker, standard)[option, duty.patches].min())

    def _alone(self, defender: int, attacker: int, standard: Standard) -> Floats:
        """The least slack of each option (S + W,)."""
        direct = self._direct(defender, attacker, standard)[:, self.threatened(attacker)]
        runs = self._post_leads(defender, attacker, standard)[1] - self._runs(defender)
        return np.asarray(np.concatenate([direct.min(axis=1), runs]) - standard.needs[defender])

    def _direct(self, defender: int, attacker: int, standard: Standard) -> Floats:
        radii = self.radii(defender, attacker)
        held = self._own & self._views(defender, standard.lenient)[:, None]
        held &= radii > standard.needs[defender]
        if not held.any():
            return np.full(held.shape, -np.inf)
        reach = self.ratio(defender, attacker) * self._to_sentinels(attacker)
        slacks = self.front.least_by_patch(reach - self._to_stands(defender)) + radii
        return np.where(held, slacks, -np.inf)

    def _post_leads(
        self, defender: int, attacker: int, standard: Standard
    ) -> tuple[Floats, Floats]:
        ratio, radius = self.ratio(defender, attacker), float(self._radii[defender])
        return self._leads(attacker, ratio, radius, float(standard.needs[defender]))

    def _find_leads(
        self, attacker: int, ratio: float, radius: float, need: float
    ) -> tuple[Floats, Floats]:
        """γ (D - ρ) for each post and patch (W, K), and its least for each post (W,)."""
        balls, slots = _balls(self.front, ratio, radius, need)
        table = np.minimum(self._table(attacker), _FAR * self.scenario.size)
        leads = ratio * (table.take(slots) - balls)
        return leads, leads.min(axis=1, where=self.threatened(attacker), initial=np.inf)

    def _find_views(self, defender: int, lenient: bool) -> Flags:
        surveyor, here = self.front.surveyor, self._ours[defender, None]
        sees = surveyor.in_sight if lenient else surveyor.in_view
        return np.array([sees(sector, here)[0] for sector in self.front.sectors], bool)

    def _find_threatened(self, attacker: int) -> Flags:
        """The patches (K,) that the attacker has a way to."""
        rings = self.front.tunnels.ring_of(self.front.radii)
        return np.isfinite(self._table(attacker)[-1, np.arange(len(rings)), rings])

    def _plan_of(self, attacker: int, chosen: list[tuple[int, int]], standard: Standard) -> Plan:
        threatened, direct = self.threatened(attacker), len(self.front.sectors)
        slacks = np.array([self.slacks(i, attacker, standard)[option] for i, option in chosen])
        holder, best = slacks.argmax(axis=0), np.where(threatened, slacks.max(axis=0), np.inf)
        duties = tuple(
            Duty(i, int(self._sector_of[option]), max(option - direct, NOBODY), patches)
            for k, (i, option) in enumerate(chosen)
            if (patches := threatened & (holder == k)).any()
        )
        return Plan(duties, float(best.min()), int(best.argmin()))


def _net_radii(front: Front, ratio: float, radius: float) -> Floats:
    return np.asarray(radius - front.offsets - (1 + ratio) * front.fineness)


@lru_cache(maxsize=256)
def _balls(front: Front, ratio: float, radius: float, need: float) -> tuple[Floats, Indices]:
    """ρ for each post and patch (W, K), and where the attacker's table has D for it."""
    radii = _net_radii(front, ratio, radius)
    balls = np.maximum(front.farthest - radii, 0.0) / ratio + front.radii
    balls[:, radii <= need] = np.inf
    largest = balls.max(axis=1, where=np.isfinite(balls), initial=0.0)
    return balls, front.tunnels.slots_of(balls, largest)
