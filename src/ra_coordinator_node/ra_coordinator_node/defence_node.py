"""A user's whole defence, in place of the allocator and the coordinators."""

from dataclasses import replace

import numpy as np

from ra_core.defence.controller import make_defence
from ra_core.game import warm_up
from ra_core.scenario.state import Withdrawal
from ra_msgs import msg
from ra_ros import links
from ra_ros.allocations import advertise_allocations
from ra_ros.convert import targets_message
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.ticks import Allocation, Phase, Tick, no_allocation


class DefenceNode(Follower):
    def __init__(self) -> None:
        super().__init__("defence")
        self._choice = self.parameter("defence", "", "The defence, as module:object.")
        self._allocator = self.parameter("allocator", "mdea", "For a defence that takes one.")
        self._cadence = self.declare_cadence()
        self.on_round()
        warm_up(self.scenario)
        self._publish = advertise_allocations(self)
        self._targets = self.advertise(msg.VelocityTargets, links.TARGETS["defenders"])

    def on_round(self) -> None:
        self._defend = make_defence(self._choice, self.scenario, self._allocator, self.margins)
        self._withdrawn: dict[Withdrawal, None] = {}

    def on_tick(self, tick: Tick) -> None:
        state = tick.state
        team = range(len(state.defenders))
        if tick.phase is Phase.WAITING:
            self._publish(no_allocation(self.scenario, tick.stamp))
        if tick.phase is not Phase.PLAYING:
            self._targets.publish(targets_message(tick.stamp, team, np.zeros_like(state.defenders)))
            return
        with self.health.timing("defence"):
            decision = self._defend(state)
        self._withdrawn |= dict.fromkeys(decision.assignment.withdrawn)
        if self._cadence.due(tick):
            assignment = replace(decision.assignment, withdrawn=tuple(self._withdrawn))
            self._publish(Allocation(tick.stamp, tick.round, assignment))
        opponents = range(len(state.attackers))
        aims = opponents, decision.waypoints, decision.clearances
        self._targets.publish(targets_message(tick.stamp, team, decision.velocities, *aims))


def main() -> None:
    run(DefenceNode)


if __name__ == "__main__":
    main()
