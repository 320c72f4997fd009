"""One moment of a game among walls: each defender's slack, and the plans that it allows.

A defender holds a patch *directly* if it has a clear view of the sector, with the slack

    γ |a - sentinel| + r - |p - stand|

or by a *run to a post* w, with the slack  γ (D - ρ) - g(p, w).  There ρ is the radius of the ball
from which an attacker would beat a defender at w, and D - ρ bounds its way to that ball.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ra_core.defence.crowd import Crowd
from ra_core.defence.walls.cover import smallest_cover
from ra_core.defence.walls.front import Front, front_of
from ra_core.numerics.arrays import NOBODY, Flags, Floats, Indices, frozen, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.margins import Margins
from ra_core.scenario import Scenario
from ra_core.scenario.state import State

# Farther than any way, in sizes of the arena.
_FAR = 1e3
# A kilobyte each would add up in a large team.
_PAIRS_KEPT = 4096


@dataclass(frozen=True, eq=False)
class Standard:
    """What counts as holding a patch.

    Attributes:
        needs: The slack that each defender (N,) must exceed.
        lenient: A defender that has strayed within its berth of a wall still has a clear view.
        crowded: The slack is net of the robots that can come to rest in the way.
    """

    needs: Floats
    lenient: bool = False
    crowded: bool = False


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
        self._nowhere = np.full(len(front.centres), -np.inf)
        bodies = margins.bulk.apart and len(front.centres)
        self._crowd = Crowd(scenario, margins, front.centres) if bodies else None

    def look(self, state: State) -> None:
        if state is self._state:
            return
        front, self._state = self.front, state
        self._ours, self._theirs = lift(state.defenders), lift(state.attackers)
        self._inside = front.zone.contains(self._theirs)
        self._table = cache(lambda j: front.tunnels.table(self._theirs[j]))
        self._runs = cache(lambda: front.roadmap.distances(self._ours, front.posts))
        self._to_sentinels = cache(lambda j: lengths(front.sentinels - self._theirs[j]))
        self._to_stands = cache(lambda i: lengths(front.stands - self._ours[i]))
        self._alone = cache(self._find_alone)
        self._direct = lru_cache(_PAIRS_KEPT)(self._find_direct)
        self._losses = lru_cache(_PAIRS_KEPT)(self._find_losses)
        self._utmost = cache(self._find_utmost)
        self._views = cache(self._find_views)
        self._leads = cache(self._find_leads)
        self.threatened: Callable[[int], Flags] = cache(self._find_threatened)
        if self._crowd:
            self._crowd.look(state, self._find_ways)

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
        threatened = self.threatened(attacker)
        if self._inside[attacker] or not threatened.any() or not len(self._sector_of):
            return None
        team = [member for member in team if self.ratio(member, attacker) >= 1]
        # A team that loses nearly always loses the patch nearest the attacker, so that goes first.
        nearest = np.flatnonzero(threatened)[self._table(attacker)[0, threatened, 0].argmin()]
        if not any(self._can_hold(member, attacker, standard, nearest) for member in team):
            return None
        hopes = {member: self._alone(member, attacker, standard) for member in team}
        for member in sorted(hopes, key=lambda member: -hopes[member][0]):
            least, option = hopes[member]
            if least > 0 and self._losses(member, attacker, standard).any():
                if self._utmost(member, attacker, standard)[threatened].min() <= 0:
                    continue
                least, option = _best(self._at_stake(member, attacker, standard).min(axis=1))
            if least > 0:
                return self._plan_of(attacker, [(member, option)], standard)
        if len(team) < 2:
            return None
        utmost = np.array([self._utmost(member, attacker, standard)[threatened] for member in team])
        plan, level, ceiling = None, 0.0, utmost.max(axis=0).min()
        if ceiling <= 0:
            return None
        team = [member for member, own in zip(team, utmost, strict=True) if own.max() > 0]
        slacks = np.array([self._at_stake(member, attacker, standard) for member in team])
        for _ in range(polish + 1):
            if chosen := smallest_cover(slacks, level):
                plan = self._plan_of(attacker, [(team[k], o) for k, o in chosen], standard)
            elif plan is None:
                break
            else:
                ceiling = level
            level = (plan.spare + ceiling) / 2
        return plan

    def holders(self, attacker: int, standard: Standard) -> Flags:
        """Which defenders can hold each threatened patch in some way (N, threatened)."""
        held = [self._utmost(i, attacker, standard) > 0 for i in range(len(self._ours))]
        return np.array(held)[:, self.threatened(attacker)]

    def spare(self, attacker: int, duty: Duty, standard: Standard) -> float:
        """By how much a duty still exceeds the standard."""
        option = duty.sector if duty.post == NOBODY else len(self.front.sectors) + duty.post
        return float(self._slacks(duty.defender, attacker, standard, option)[duty.patches].min())

    def _can_hold(self, defender: int, attacker: int, standard: Standard, patch: int) -> bool:
        leads = self._post_leads(defender, attacker, standard)[0][:, patch] - self._runs()[defender]
        gross = leads.max(initial=self._direct(defender, attacker, standard)[patch])
        gross -= standard.needs[defender]
        return bool(gross > 0 and gross > self._losses(defender, attacker, standard)[patch])

    def _slacks(self, defender: int, attacker: int, standard: Standard, option: int) -> Floats:
        """Beyond the standard, at each patch (K,). The S direct options come before the posts."""
        if (post := option - len(self._own)) < 0:
            held = np.where(self._own[option], self._direct(defender, attacker, standard), -np.inf)
        else:
            leads = self._post_leads(defender, attacker, standard)[0]
            held = leads[post] - self._runs()[defender, post]
        return held - standard.needs[defender] - self._losses(defender, attacker, standard)

    def _at_stake(self, defender: int, attacker: int, standard: Standard) -> Floats:
        """The slacks of all options, at the threatened patches (S + W, threatened)."""
        direct = np.where(self._own, self._direct(defender, attacker, standard), -np.inf)
        both = np.concatenate([direct, self._by_posts(defender, attacker, standard)])
        both -= standard.needs[defender]
        both -= self._losses(defender, attacker, standard)
        threatened = self.threatened(attacker)
        return both if threatened.all() else both[:, threatened]

    def _find_utmost(self, defender: int, attacker: int, standard: Standard) -> Floats:
        """The most slack that any option has at each patch (K,), where that is above zero."""
        by_posts = self._by_posts(defender, attacker, standard).max(axis=0, initial=-np.inf)
        gross = np.maximum(self._direct(defender, attacker, standard), by_posts)
        gross -= standard.needs[defender]
        return gross - self._losses(defender, attacker, standard) if gross.max() > 0 else gross

    def _find_alone(self, defender: int, attacker: int, standard: Standard) -> tuple[float, int]:
        """The least slack of its best option if nobody gets in its way, and that option."""
        direct = np.where(self._own, self._direct(defender, attacker, standard), -np.inf)
        runs = self._post_leads(defender, attacker, standard)[1] - self._runs()[defender]
        least = direct.min(axis=1, where=self.threatened(attacker), initial=np.inf)
        return _best(np.concatenate([least, runs]) - standard.needs[defender])

    def _find_losses(self, defender: int, attacker: int, standard: Standard) -> Floats:
        if standard.crowded and self._crowd:
            return self._crowd.losses(defender, attacker)
        return np.zeros_like(self._nowhere)

    def _find_ways(self) -> Floats:
        return np.array([self._table(j)[0, :, 0] for j in range(len(self._theirs))])

    def _find_direct(self, defender: int, attacker: int, standard: Standard) -> Floats:
        """The slack at each patch (K,) of whichever sector it is in, before the standard."""
        if not (views := self._views(standard.lenient)[defender]).any():
            return self._nowhere
        radii = self.radii(defender, attacker)
        held = views @ self._own & (radii > standard.needs[defender])
        reach = self.ratio(defender, attacker) * self._to_sentinels(attacker)
        slacks = self.front.least_by_patch(reach - self._to_stands(defender)) + radii
        return np.where(held, slacks, -np.inf)

    def _by_posts(self, defender: int, attacker: int, standard: Standard) -> Floats:
        """The same for a run to each post (W, K)."""
        return self._post_leads(defender, attacker, standard)[0] - self._runs()[defender, :, None]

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

    def _find_views(self, lenient: bool) -> Flags:
        """Which defenders have a clear view of which sectors (N, S)."""
        surveyor = self.front.surveyor
        sees = surveyor.in_sight if lenient else surveyor.in_view
        return np.array([sees(sector, self._ours) for sector in self.front.sectors], bool).T

    def _find_threatened(self, attacker: int) -> Flags:
        """The patches (K,) that the attacker has a way to."""
        rings = self.front.tunnels.ring_of(self.front.radii)
        return np.isfinite(self._table(attacker)[0, np.arange(len(rings)), rings])

    def _plan_of(self, attacker: int, chosen: list[tuple[int, int]], standard: Standard) -> Plan:
        threatened, direct = self.threatened(attacker), len(self.front.sectors)
        slacks = np.array([self._slacks(i, attacker, standard, option) for i, option in chosen])
        holder, best = slacks.argmax(axis=0), np.where(threatened, slacks.max(axis=0), np.inf)
        duties = tuple(
            Duty(i, int(self._sector_of[option]), max(option - direct, NOBODY), patches)
            for k, (i, option) in enumerate(chosen)
            if (patches := threatened & (holder == k)).any()
        )
        return Plan(duties, float(best.min()), int(best.argmin()))


def _best(slacks: Floats) -> tuple[float, int]:
    return float(slacks[option := int(slacks.argmax())]), option


@lru_cache(maxsize=256)
def _net_radii(front: Front, ratio: float, radius: float) -> Floats:
    return frozen(radius - front.offsets - (1 + ratio) * front.fineness)


@lru_cache(maxsize=256)
def _balls(front: Front, ratio: float, radius: float, need: float) -> tuple[Floats, Indices]:
    """ρ for each post and patch (W, K), and where the attacker's table has D for it."""
    radii = _net_radii(front, ratio, radius)
    balls = np.maximum(front.farthest - radii, 0.0) / ratio + front.radii
    balls[:, radii <= need] = np.inf
    largest = balls.max(axis=1, where=np.isfinite(balls), initial=0.0)
    return balls, front.tunnels.slots_of(balls, largest)
