"""Between `ra_msgs` and the plain values of `ra_ros.ticks` and `ra_core`."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from numpy.typing import ArrayLike

from ra_core.errors import InputError
from ra_core.numerics.arrays import Floats
from ra_core.rules.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario.duties import Errand, Fence, Gate
from ra_core.scenario.state import NOBODY, Assignment, Outcome, Withdrawal
from ra_msgs import msg
from ra_ros.ticks import SECOND, Allocation, Phase, Poses, Score, Tick, duration


def to_time(stamp: int) -> Time:
    return Time(sec=stamp // SECOND, nanosec=stamp % SECOND)


def to_stamp(time: Time) -> int:
    return int(time.sec * SECOND + time.nanosec)


def _doubles(values: ArrayLike) -> "array[float]":
    """The one type that a message takes without checking each element."""
    return array("d", np.asarray(values, dtype=np.float64).tobytes())


def targets_message(
    stamp: int,
    robots: Iterable[int],
    velocities: ArrayLike,
    opponents: Iterable[int] = (),
    waypoints: ArrayLike = (),
    clearances: ArrayLike = (),
) -> msg.VelocityTargets:
    return msg.VelocityTargets(
        stamp=to_time(stamp),
        robots=array("i", robots),
        velocities=_doubles(velocities),
        opponents=array("i", opponents),
        waypoints=_doubles(waypoints),
        clearances=_doubles(clearances),
    )


def _fence_message(fence: Fence) -> msg.Fence:
    return msg.Fence(
        defenders=array("i", fence.posts),
        posts=_doubles(list(fence.posts.values())),
        locked_out=array("i", fence.locked_out),
        lines=_doubles(fence.lines),
        closed=bool(fence.closed),
    )


def _gate_message(defender: int, gate: Gate) -> msg.Gate:
    sentinels, stands = _doubles(gate.sentinels), _doubles(gate.stands)
    return msg.Gate(defender=defender, sentinels=sentinels, stands=stands, slack=float(gate.slack))


class Converter:
    """Converts the messages of one scenario's game."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._attackers = {robot.name: index for index, robot in enumerate(scenario.attackers)}
        self._defenders = {robot.name: index for index, robot in enumerate(scenario.defenders)}

    def vectors(self, values: Any) -> Floats:
        return np.array(values, dtype=np.float64).reshape(-1, self._scenario.dimension)

    def from_tick(self, tick: Tick) -> msg.GameState:
        return msg.GameState(
            stamp=to_time(tick.stamp),
            phase=int(tick.phase),
            round=tick.round,
            time=float(tick.time),
            positions=_doubles(tick.poses.positions),
            velocities=_doubles(tick.poses.velocities),
            headings=_doubles(tick.poses.headings),
            tracked=tick.poses.tracked.tolist(),
            active=tick.active.tolist(),
        )

    def to_tick(self, message: msg.GameState) -> Tick:
        """Raises `InputError` if the referee plays another scenario."""
        scenario = self._scenario
        sizes = len(message.positions), len(message.active)
        if sizes != (scenario.starts.size, len(scenario.attackers)):
            raise InputError(
                f"the referee's game has {len(message.tracked)} robots and is not this node's "
                f"{scenario.name!r}: give all nodes one scenario, and each game its own namespace"
            )
        poses = Poses(
            self.vectors(message.positions),
            self.vectors(message.velocities),
            np.array(message.headings, dtype=np.float64),
            np.array(message.tracked, dtype=bool),
        )
        stamp, active = to_stamp(message.stamp), np.array(message.active, dtype=bool)
        return Tick(stamp, Phase(message.phase), message.round, message.time, poses, active)

    def from_allocation(self, allocation: Allocation) -> msg.Assignment:
        assignment = allocation.assignment
        winners = {defender for coalition in assignment.winning.values() for defender in coalition}
        bound = assignment.upper_bound
        return msg.Assignment(
            stamp=to_time(allocation.stamp),
            round=allocation.round,
            attacker_of=array("i", assignment.attacker_of.tolist()),
            winning=[defender in winners for defender in range(len(assignment.attacker_of))],
            guaranteed=assignment.guaranteed,
            checks=int(assignment.checks),
            upper_bound=math.nan if bound is None else float(bound),
            proved=bool(assignment.proved),
            withdrawn=self._from_withdrawals(assignment.withdrawn),
        )

    def to_allocation(self, message: msg.Assignment) -> Allocation:
        winning: dict[int, tuple[int, ...]] = {}
        for defender, attacker in enumerate(message.attacker_of):
            if message.winning[defender]:
                winning[attacker] = (*winning.get(attacker, ()), defender)
        assignment = Assignment(
            attacker_of=np.array(message.attacker_of, dtype=np.int64),
            winning=winning,
            checks=message.checks,
            withdrawn=self._to_withdrawals(message.withdrawn),
            upper_bound=None if math.isnan(message.upper_bound) else message.upper_bound,
            proved=message.proved,
        )
        return Allocation(to_stamp(message.stamp), message.round, assignment)

    def orders_message(self, allocation: Allocation) -> msg.Orders:
        assignment = allocation.assignment
        return msg.Orders(
            assignment=self.from_allocation(allocation),
            shut_out=array("i", assignment.shut_out),
            fence=[_fence_message(assignment.fence)] if assignment.fence else [],
            gates=[_gate_message(*each) for each in assignment.gates.items()],
            errands=[
                msg.Errand(defender=defender, goal=_doubles(goal), until=float(until))
                for defender, (goal, until) in assignment.errands.items()
            ],
        )

    def to_orders(self, message: msg.Orders) -> Allocation:
        allocation = self.to_allocation(message.assignment)
        assignment = replace(
            allocation.assignment,
            shut_out=tuple(message.shut_out),
            fence=self._to_fence(message.fence[0]) if message.fence else None,
            gates={
                each.defender: Gate(
                    self.vectors(each.sentinels), self.vectors(each.stands), each.slack
                )
                for each in message.gates
            },
            errands={e.defender: Errand(tuple(e.goal), e.until) for e in message.errands},
        )
        return replace(allocation, assignment=assignment)

    def from_score(self, score: Score) -> msg.Score:
        result, attackers = score.result, self._scenario.attackers
        outcomes = [
            msg.Outcome(
                time=float(each.time),
                attacker=attackers[each.attacker].name,
                captured_by=self._scenario.defenders[each.defender].name if each.captured else "",
            )
            for each in result.outcomes
        ]
        return msg.Score(
            state=self.from_tick(score.tick),
            assignment=self.from_allocation(score.allocation),
            guaranteed_at_start=int(result.guaranteed_at_start),
            outcomes=outcomes,
            withdrawn=self._from_withdrawals(result.withdrawn),
            contacts=[msg.Contact(time=time, first=a, second=b) for time, a, b in result.contacts],
            min_separation=float(result.min_separation),
        )

    def to_score(self, message: msg.Score) -> Score:
        tick = self.to_tick(message.state)
        outcomes = tuple(
            Outcome(
                each.time,
                self._attackers[each.attacker],
                self._defenders.get(each.captured_by, NOBODY),
            )
            for each in message.outcomes
        )
        allocation = self.to_allocation(message.assignment)
        # A score counts those shut out and does not name them, which does for all or none.
        unfaced = set(np.flatnonzero(tick.active).tolist()) - set(allocation.assignment.winning)
        uncounted = message.assignment.guaranteed - len(allocation.assignment.winning)
        result = Result(
            self._scenario,
            outcomes,
            guaranteed_at_start=message.guaranteed_at_start,
            min_separation=message.min_separation,
            duration=duration(tick, outcomes),
            withdrawn=self._to_withdrawals(message.withdrawn),
            contacts=tuple((each.time, each.first, each.second) for each in message.contacts),
            shut_out=tuple(sorted(unfaced)) if uncounted >= len(unfaced) else (),
        )
        return Score(tick, allocation, result)

    def _to_fence(self, message: msg.Fence) -> Fence:
        posts = map(tuple, self.vectors(message.posts).tolist())
        return Fence(
            dict(zip(message.defenders, posts, strict=True)),
            tuple(message.locked_out),
            self.vectors(message.lines).reshape(-1, 2, self._scenario.dimension),
            message.closed,
        )

    def _from_withdrawals(self, withdrawals: Iterable[Withdrawal]) -> list[msg.Withdrawal]:
        attackers = self._scenario.attackers
        return [
            msg.Withdrawal(
                time=float(each.time), attacker=attackers[each.attacker].name, cause=each.cause
            )
            for each in withdrawals
        ]

    def _to_withdrawals(self, messages: Iterable[msg.Withdrawal]) -> tuple[Withdrawal, ...]:
        return tuple(
            Withdrawal(each.time, self._attackers[each.attacker], each.cause) for each in messages
        )
