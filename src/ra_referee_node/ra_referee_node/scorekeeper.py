"""The score of one round: the rules' verdicts, the promise, and what became of it."""

from collections.abc import Iterator
from dataclasses import replace

from ra_core.rules.faults import Fault
from ra_core.rules.margins import Margins
from ra_core.rules.referee import Referee
from ra_core.rules.result import Result
from ra_core.rules.standoff import Standoff
from ra_core.scenario import Scenario
from ra_ros.ticks import SECOND, Allocation, Phase, Poses, Score, Tick, duration, no_allocation


class Scorekeeper:
    """Keeps a `Score`, from the start or from the one that an earlier referee had reached.

    Attributes:
        tick: The last one observed.
        changed: Whether anything but time and positions is new since the last `score`.
    """

    tick: Tick

    def __init__(
        self, scenario: Scenario, margins: Margins, round_: int, past: Score | None = None
    ) -> None:
        result = past.result if past else Result(scenario, (), 0, float("inf"), 0.0)
        self.changed = True
        self._scenario, self._round = scenario, round_
        self._referee = Referee(scenario, margins, result.outcomes)
        self._referee.min_separation = result.min_separation
        self._standoff = Standoff(scenario)
        self._allocation = past.allocation if past else no_allocation(scenario)
        self._promise = result.guaranteed_at_start if self._allocation.round else None
        self._withdrawn = dict.fromkeys(result.withdrawn)
        self._contacts = {(first, second): time for time, first, second in result.contacts}
        self._faults = {fault.robot: fault for fault in result.faults}
        if past:
            # So that a capture or an arrival during the interruption is found along the way.
            self.observe(past.tick.stamp, past.tick.time, past.tick.poses)

    def observe(self, stamp: int, time: float, poses: Poses) -> Tick:
        referee, split = self._referee, len(self._scenario.defenders)
        known = len(referee.outcomes)
        if self._faults:
            sound = [robot.name not in self._faults for robot in self._scenario.robots]
            poses = replace(poses, tracked=poses.tracked & sound)
        defenders, attackers = poses.positions[:split], poses.positions[split:]
        state = referee.observe(time, defenders, attackers, poses.tracked[:split])
        if new := referee.outcomes[known:]:
            self._withdrawn |= dict.fromkeys(self._allocation.assignment.broken_by(new))
            self.changed = True
        over = referee.finished or self._standoff.reached(state, self._allocation.assignment)
        phase = Phase.FINISHED if over else Phase.PLAYING
        if self._faults and not (state.active & sound[split:]).any():
            phase = Phase.FINISHED
        self.tick = Tick(stamp, phase, self._round, time, poses, state.active)
        return self.tick

    def hear(self, allocation: Allocation) -> None:
        """Take the allocator's word. Its first in the round is the promise at the start."""
        if allocation.round != self._round:
            return
        assignment, outcomes = allocation.assignment, self._referee.outcomes
        if self._promise is None:
            made_at = self.tick.time - (self.tick.stamp - allocation.stamp - 1) / SECOND
            caught = sum(each.captured and each.time <= made_at for each in outcomes)
            self._promise = assignment.guaranteed + caught
            self.changed = True
        self.changed |= not self._withdrawn.keys() >= set(assignment.withdrawn)
        self._withdrawn |= dict.fromkeys(assignment.withdrawn)
        self.changed |= assignment.winning != self._allocation.assignment.winning
        self._allocation = allocation

    def pause(self, stamp: int, poses: Poses) -> None:
        """Let the robots' clock go on, and not the game's."""
        self.changed |= self.tick.phase is not Phase.PAUSED
        self.tick = replace(self.tick, stamp=stamp, phase=Phase.PAUSED, poses=poses)

    def blame(self, fault: Fault) -> None:
        """Take a robot out of this round. The game ends once no sound attacker is in play."""
        self.changed |= fault.robot not in self._faults
        self._faults.setdefault(fault.robot, fault)

    def touch(self, time: float, first: str, second: str) -> None:
        self._contacts.setdefault((first, second), time)
        self.changed = True

    def score(self) -> Score:
        self.changed = False
        outcomes = self._referee.outcomes
        caught = sum(each.captured and each.time == 0 for each in outcomes)
        result = Result(
            self._scenario,
            outcomes,
            guaranteed_at_start=caught if self._promise is None else self._promise,
            min_separation=self._referee.min_separation,
            duration=duration(self.tick, outcomes),
            faults=tuple(self._faults.values()),
            withdrawn=tuple(self._withdrawn),
            contacts=tuple((time, *pair) for pair, time in self._contacts.items()),
            shut_out=self._allocation.assignment.locked_out(self.tick.active),
        )
        return Score(self.tick, self._allocation, result)


def news(before: Score | None, after: Score) -> Iterator[tuple[str, bool]]:
    """What has happened between two scores, a line each, and whether it is a warning."""
    result, scenario = after.result, after.result.scenario
    if before is None or before.tick.round != after.tick.round:
        resumed = after.tick.time > 0
        # As loud as the warnings that it answers.
        yield (
            f"the game goes on from {after.tick.time:.2f} s" if resumed else "the game begins",
            resumed,
        )
        before = after if resumed else None
    if after.allocation.round and not (before and before.allocation.round):
        count = len(scenario.attackers)
        yield f"the promise: {result.guaranteed_at_start} of {count} attackers never arrive", False
    for each in result.outcomes[len(before.result.outcomes) if before else 0 :]:
        captor = scenario.defenders[each.defender].name if each.captured else None
        fate = f"is captured by {captor}" if each.captured else "reaches the target"
        yield f"at {each.time:.2f} s {scenario.attackers[each.attacker].name} {fate}", False
    for fault in result.faults[len(before.result.faults) if before else 0 :]:
        yield fault.describe(), True
    for lost in result.withdrawn[len(before.result.withdrawn) if before else 0 :]:
        yield lost.describe(scenario), True
    for time, first, second in result.contacts[len(before.result.contacts) if before else 0 :]:
        yield f"at {time:.2f} s {first} touches {second}", True
    if after.finished:
        groups = {"captured": result.captured, "reached": result.reached, "active": result.active}
        summary = "; ".join(f"{key}: {', '.join(names) or 'none'}" for key, names in groups.items())
        yield f"the game is over after {result.duration:.2f} s; {summary}", False
