"""Steering among walls: each defender does its duty, and hunts with the slack that is left over."""

from typing import NamedTuple

import numpy as np

from ra_core.defence.coalitions import pairs_of
from ra_core.defence.walls.contest import Contest, Duty, Plan, Standard
from ra_core.defence.walls.step import best_step
from ra_core.geometry.polylines import length_of, points_along
from ra_core.numerics.arrays import NOBODY, Floats, Indices, lengths
from ra_core.numerics.rows import lift
from ra_core.rules.bypass import Bypass, parked_robots
from ra_core.rules.margins import Margins
from ra_core.rules.navigation import roadmap_of, stride_of
from ra_core.scenario import Scenario
from ra_core.scenario.state import Coalition, State
from ra_core.solver.race import Race

# A coalition thinks anew once its fastest member may have gone this many `steering` margins.
_RETHINK = 4
# A defender begins to hunt with this many reserves to spare.
_COMFORT = 3
_POLISH = 3
_MEETING_PLACES = 7


class Orders(NamedTuple):
    """What a coalition decided at `time`. Its members hunt at `meetings` (members, n)."""

    time: float
    members: Coalition
    plan: Plan | None
    meetings: Floats


class Move(NamedTuple):
    """A step of up to a stride, on the way to a place that is `short_by` from the goal."""

    step: Floats
    goal: Floats
    short_by: float


class WalledTactics:
    """Gives what `Coordinator.steer` does. A clearance is the slack of the coalition's plan."""

    def __init__(self, scenario: Scenario, margins: Margins) -> None:
        self._scenario, self._margins = scenario, margins
        self._contest = Contest(scenario, margins)
        self._front = self._contest.front
        self._roadmap = self._front.roadmap
        self._theirs = roadmap_of(scenario, margins, "attackers")
        self._race = Race(scenario, self._theirs, self._roadmap)
        self._holding = Standard(margins.steering)
        self._keeping = Standard(np.zeros(len(scenario.defenders)), lenient=True)
        self._comfort = 2 * (_RETHINK + 1) * margins.steering + _COMFORT * margins.reserve
        self._orders: dict[int, Orders] = {}
        self._bypass = Bypass(scenario, margins)

    def steer(self, state: State, attacker_of: Indices) -> tuple[Floats, Floats, Floats]:
        velocities, waypoints = np.zeros(state.defenders.shape), state.attackers * np.nan
        clearances = waypoints[:, 0].copy()
        busy = state.available & np.append(state.active, False)[attacker_of]
        pairs = pairs_of(np.where(busy, attacker_of, NOBODY))
        self._orders = {j: self._current(state, j, members) for j, members in pairs.items()}
        parked = parked_robots(state)
        for attacker, orders in self._orders.items():
            duties = {duty.defender: duty for duty in orders.plan.duties} if orders.plan else {}
            for member, meeting in zip(orders.members, orders.meetings, strict=True):
                speed = self._scenario.defender_speeds[member]
                stride = stride_of(self._scenario, self._margins, speed)
                move = self._move(state, attacker, duties.get(member), member, meeting, stride)
                aside = self._bypass.velocity(state, member, move.goal, move.short_by, parked)
                velocities[member] = move.step * (speed / stride) if aside is None else aside
            waypoints[attacker] = orders.meetings[0]
            clearances[attacker] = max(orders.plan.spare, 0.0) if orders.plan else 0.0
        return velocities, waypoints, clearances

    def _current(self, state: State, attacker: int, members: Coalition) -> Orders:
        old, team = self._orders.get(attacker), list(members)
        period = _RETHINK * (self._margins.steering / self._scenario.defender_speeds)[team].min()
        if old and old.members == members and 0 <= state.time - old.time < period:
            return old
        plan = self._plan(state, attacker, members, old.plan if old else None)
        return Orders(state.time, members, plan, self._meetings(state, attacker, team))

    def _plan(
        self, state: State, attacker: int, members: Coalition, old: Plan | None
    ) -> Plan | None:
        """A plan that just holds is never traded for another that does no better."""
        contest = self._contest
        contest.look(state)
        if plan := contest.plan(attacker, members, self._holding, _POLISH):
            return plan
        if old and all(
            duty.defender in members and self._stands(attacker, duty) for duty in old.duties
        ):
            return old._replace(spare=0.0)
        plan = contest.plan(attacker, members, self._keeping, _POLISH)
        return plan and plan._replace(spare=0.0)

    def _stands(self, attacker: int, duty: Duty) -> bool:
        forms = duty, duty._replace(post=NOBODY)
        return any(self._contest.spare(attacker, form, self._keeping) > 0 for form in forms)

    def _meetings(self, state: State, attacker: int, team: list[int]) -> Floats:
        """Where on the attacker's best way each member is first in time; else at its end."""
        scenario, here = self._scenario, state.attackers[attacker]
        aim = self._race.solve(state, np.array([attacker]), np.array([team]))["waypoint"][0]
        bends = self._theirs.route(lift(here), aim)[:, : len(here)]
        if not len(bends):
            return np.tile(here, (len(team), 1))
        distances = np.linspace(0, length_of(bends), _MEETING_PLACES)
        places = self._roadmap.stations(points_along(bends, distances))
        runs = self._roadmap.distances(state.defenders[team], places)
        ratios = scenario.defender_speeds[team] / scenario.attacker_speeds[attacker]
        radii = scenario.capture_radii[team, None] / 2
        leads = np.outer(ratios, distances) + radii - np.minimum(runs, 10 * scenario.size)
        leads = np.maximum.accumulate(leads, axis=1)
        return points_along(bends, np.array([np.interp(0.0, lead, distances) for lead in leads]))

    def _move(
        self,
        state: State,
        attacker: int,
        duty: Duty | None,
        member: int,
        meeting: Floats,
        stride: float,
    ) -> Move:
        here, front = state.defenders[member], self._front
        reach = float(self._scenario.capture_radii[member]) / 2

        def towards(goal: Floats, short_by: float) -> Move:
            return Move(self._roadmap.ahead(here, goal, stride) - here, goal, short_by)

        if duty is None:
            return towards(meeting, reach)
        sector, own = front.sectors[duty.sector], duty.patches[front.patch_of]
        ratio, radii = self._contest.ratio(member, attacker), self._contest.radii(member, attacker)
        ends = lift([here, state.attackers[attacker]])
        best, spare, tightest = best_step(
            front.stands, front.sentinels, own, ends, ratio, stride, len(here)
        )
        spare += radii[duty.patches].min() - self._holding.needs[member]

        post = None if duty.post == NOBODY else front.posts.points[duty.post, : len(here)]
        if (
            post is None
            or lengths(post - here) < stride / 10
            or (spare >= 0 and front.surveyor.in_view(sector, here[None])[0])
        ):
            step = np.array(best[: len(here)])
            # As far as it could go that way before it passed the stand that pulls hardest.
            strides = max(
                float((front.stands[tightest, : len(here)] - here) @ step) / stride**2, 1.0
            )
            safe = Move(step, here + strides * step, reach)
        else:
            orders = self._orders[attacker]
            spent = 2 * self._scenario.defender_speeds[member] * (state.time - orders.time)
            spare = orders.plan.spare - spent if orders.plan else 0.0
            safe = towards(post, 0.0)

        comfort = max(self._comfort[member], stride)
        if spare <= comfort:
            return safe
        eager, zeal = towards(meeting, reach), min(spare / comfort - 1, 1.0)
        step = safe.step + zeal * (eager.step - safe.step)
        # Out of view, only a plan that was made for a run is sure to hold.
        if post is None and not front.surveyor.in_view(sector, (here + step)[None])[0]:
            return safe
        return (eager if zeal > 0.5 else safe)._replace(step=step)
