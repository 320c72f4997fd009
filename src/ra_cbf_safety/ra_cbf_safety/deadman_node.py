"""A dead man's switch for drives that hold their last command for ever, as the stock ones do."""

import time
from functools import partial

from ra_core.errors import InputError
from ra_core.scenario.models import TICK
from ra_ros import links
from ra_ros.commander import Commander
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.ticks import Phase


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
        self._commander = Commander(self, self._links)
        self._commanded_at: dict[int, float] = {}

    def on_round(self) -> None:
        # Any earlier, and the filters would take this node for a robot that listens.
        for robot, driver in enumerate([] if self._commanded_at else self._commander.drivers):
            hear, topic = partial(self._on_command, robot), driver.link.cmd_vel_topic
            self.listen(driver.command_type(), topic, hear, raw=True, wakes=False)
            self._commanded_at[robot] = time.monotonic()

    def act(self, now: float) -> float:
        silent = [robot for robot, then in self._commanded_at.items() if now - then > self.patience]
        if silent and self.tick and not self.done:
            self._commander.stop(self.tick.stamp, silent, self.tick.phase is Phase.WAITING)
            for robot in silent if self.tick.phase is Phase.PLAYING else ():
                name = self._links[robot].name
                self.health.problem(robot, f"the commands have ceased: stopping {name}")
        return now + TICK

    def close(self) -> None:
        self._commander.close(self.tick.stamp if self.tick else 0)

    def _on_command(self, robot: int, data: bytes) -> None:
        self._commanded_at[robot] = time.monotonic()


def main() -> None:
    run(DeadmanNode)


if __name__ == "__main__":
    main()
