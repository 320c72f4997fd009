"""A dead man's switch for drives that hold their last command for ever, as the stock ones do."""

import time
from collections.abc import Sequence
from functools import partial

from ra_core.errors import InputError
from ra_core.scenario.models import TICK
from ra_ros import links
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.wire import encode_twist


class DeadmanNode(Follower):
    """Tells a robot to stop whenever nobody has told it anything for `patience`.

    Beside the graph it covers a safety filter that dies. On the robot it covers the network too.
    """

    def __init__(self) -> None:
        super().__init__("deadman", wakes=False)
        guarded = self.parameter("guard", list(links.TARGETS), "Teams, or names of robots.")
        everyone = list(zip(self.declare_links(), links.teams_of(self.scenario), strict=True))
        if unknown := set(guarded) - {link.name for link, _ in everyone} - set(links.TARGETS):
            raise InputError(
                f"parameter guard names no team or robot: {', '.join(sorted(unknown))}"
            )
        self._links = [link for link, team in everyone if link.name in guarded or team in guarded]
        self._stops = [self.advertise_commands(link) for link in self._links]
        self._last_commands: dict[int, tuple[float, bool]] = {}  # when, and whether to move
        self._armed = False

    def on_round(self) -> None:
        # Any earlier, and the filters would take this node for a robot that listens.
        if not self._armed:
            self._armed = True
            for robot, link in enumerate(self._links):
                self.listen_to_commands(link, partial(self._on_command, robot), wakes=False)
                self._last_commands[robot] = time.monotonic(), False

    def act(self, now: float) -> float:
        for robot, (heard_at, moving) in self._last_commands.items():
            if now - heard_at > self.patience:
                link = self._links[robot]
                stamp = self.tick.stamp if self.tick and link.stamped else None
                self._stops[robot].publish(encode_twist((0, 0, 0, 0), stamp, link.name))
                if moving:
                    self.health.problem(robot, f"the commands have ceased: stopping {link.name}")
        return now + TICK

    def _on_command(self, robot: int, stamp: int | None, twist: Sequence[float]) -> None:
        self._last_commands[robot] = time.monotonic(), any(twist)


def main() -> None:
    run(DeadmanNode)


if __name__ == "__main__":
    main()
