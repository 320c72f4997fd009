"""The attackers' strategy: `game/state` in, `game/attacker_targets` out."""

import numpy as np

from ra_core.attacks import ATTACKS, make_attack
from ra_core.game import warm_up
from ra_core.scenario.state import opening_state
from ra_msgs import msg
from ra_ros import links
from ra_ros.convert import targets_message
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.ticks import Phase, Tick


class AttackerNode(Follower):
    def __init__(self) -> None:
        super().__init__("attackers")
        self._strategy = self.parameter("attack", "optimal", "An attack's name, or module:object.")
        self._seed = self.parameter("seed", 0, "Of the attack's random choices.")
        self.on_round()
        warm_up(self.scenario)
        if self._strategy in ATTACKS:  # A rehearsal, so that the first tick has nothing to load.
            self._attack(opening_state(self.scenario))
        self._targets = self.advertise(msg.VelocityTargets, links.TARGETS["attackers"])

    def on_round(self) -> None:
        self._attack = make_attack(self._strategy, self.scenario, self._seed, self.margins)

    def on_tick(self, tick: Tick) -> None:
        state = tick.state
        velocities = np.zeros_like(state.attackers)
        if tick.phase is Phase.PLAYING:
            with self.health.timing("attack"):
                velocities = self._attack(state)
        self._targets.publish(targets_message(tick.stamp, range(len(velocities)), velocities))


def main() -> None:
    run(AttackerNode)


if __name__ == "__main__":
    main()
