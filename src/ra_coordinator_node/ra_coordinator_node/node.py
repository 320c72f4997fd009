"""The coordinators: `game/state` and `game/orders` in, `game/velocity_targets` out.

Each attacker has a node, `coordinator_NAME`, which speaks for the coalition that faces it and is
idle while there is none. They share this process, its subscriptions, and one batch of programs.
"""

import numpy as np
from rclpy.node import Node

from ra_core.defence.coalitions import pairs_of
from ra_core.defence.coordination import Coordinator, Steering
from ra_core.game import warm_up
from ra_core.scenario.state import NOBODY
from ra_msgs import msg
from ra_ros import links, qos
from ra_ros.allocations import listen_to_allocations
from ra_ros.convert import targets_message
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.roll import Roll
from ra_ros.ticks import SECOND, Allocation, Phase, Tick, no_allocation
from ra_ros.wire import encode_targets

_ALLOCATOR = 0  # the one member of the roll
_OLD_ASSIGNMENT = SECOND


class Coordinators(Follower):
    """The process's own node. It speaks for the defenders that face no attacker."""

    def __init__(self) -> None:
        super().__init__("coordinators")
        self._cadence = self.declare_cadence()
        self._roll = Roll(self.patience / 2 if self.lockstep else 0.0)
        self._allocation = no_allocation(self.scenario)
        self.on_round()
        warm_up(self.scenario)

        self._idle = self.advertise(msg.VelocityTargets, links.TARGETS["defenders"])
        names = links.ros_names(self.scenario)[len(self.scenario.defenders) :]
        self._nodes = [self._coalition_node(name) for name in names]
        self._speakers = [
            node.create_publisher(msg.VelocityTargets, self._idle.topic_name, qos.offered())
            for node in self._nodes
        ]
        listen_to_allocations(self, self._on_allocation)

    def on_round(self) -> None:
        self._coordinator = Coordinator(self.scenario, self.margins)

    def on_tick(self, tick: Tick) -> None:
        if tick.phase is Phase.PLAYING:
            awaited = [_ALLOCATOR] if self._cadence.due(tick) else []
            self._roll.call(tick.stamp, awaited, self.heard_at)
        else:
            self._roll.cancel()
            still = np.zeros_like(tick.state.defenders)
            self._idle.publish(targets_message(tick.stamp, range(len(still)), still))

    def ready(self) -> bool:
        connected = all(speaker.get_subscription_count() for speaker in self._speakers)
        return connected and self._roll.heard([_ALLOCATOR])

    def act(self, now: float) -> float:
        if self.tick and self._roll.close(now):
            with self.health.timing("steering"):
                self._steer(self.tick)
        return self._roll.deadline

    def close(self) -> None:
        for node in self._nodes:
            node.destroy_node()

    def _coalition_node(self, attacker: str) -> Node:
        return Node(
            f"coordinator_{attacker}",
            namespace=self.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )

    def _on_allocation(self, allocation: Allocation) -> None:
        self._allocation = allocation
        self._roll.hear(_ALLOCATOR, self._allocation.stamp)

    def _steer(self, tick: Tick) -> None:
        if self._allocation.round != tick.round:
            # Just restarted, perhaps with no allocator to hear from.
            score = self.score_of(tick)
            self._allocation = score.allocation if score else no_allocation(self.scenario)
        age = tick.stamp - self._allocation.stamp
        if self._allocation.round and age > _OLD_ASSIGNMENT:
            message = f"no assignment for {age / SECOND:.1f} s: the defenders keep their last one"
            self.health.problem("allocator", message)
        assignment = self._allocation.assignment
        steering = self._coordinator.carry_out(tick.state, assignment)
        self._speak(tick, assignment.attacker_of, steering)

    def _speak(self, tick: Tick, attacker_of: np.ndarray, steering: Steering) -> None:
        velocities, waypoints = steering.velocities.tolist(), steering.waypoints.tolist()
        for attacker, coalition in pairs_of(attacker_of).items():
            own = [speed for member in coalition for speed in velocities[member]]
            aim = [attacker], waypoints[attacker], [steering.clearances[attacker]]
            self._speakers[attacker].publish(encode_targets(tick.stamp, coalition, own, *aim))
        if others := np.flatnonzero(attacker_of == NOBODY).tolist():
            self._idle.publish(targets_message(tick.stamp, others, steering.velocities[others]))


def main() -> None:
    run(Coordinators)


if __name__ == "__main__":
    main()
