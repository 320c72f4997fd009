"""Some robots' commands on their way out, each through its driver."""

import math
import time
from collections.abc import Iterable, Sequence

from ra_core.scenario.models import TICK
from ra_ros.drivers import find_driver
from ra_ros.game_node import GameNode
from ra_ros.links import Link, ros_names

# The last stop is sent this often, since no later message would make up for a lost one.
_LAST_STOPS = 5
_STOP = 0.0, 0.0, 0.0, 0.0


class Commander:
    """Commands the robots of `links`, which its methods count in that order.

    Attributes:
        drivers: One for each link, connected.
    """

    def __init__(self, node: GameNode, links: Sequence[Link]) -> None:
        self.drivers = [find_driver(link.driver)(node, link) for link in links]
        for driver in self.drivers:
            driver.connect()
        robots = dict(zip(ros_names(node.scenario), node.scenario.robots, strict=True))
        # A robot knows no world but that of its own odometry.
        self._turns = [robots[each.name].heading * (each.odom_origin == "start") for each in links]
        self._engaged: set[int] = set()

    @property
    def deaf(self) -> list[int]:
        """The robots that do not listen."""
        counts = (driver.publisher.get_subscription_count() for driver in self.drivers)
        return [robot for robot, count in enumerate(counts) if not count]

    def send(self, robot: int, stamp: int, twist: Sequence[float], heading: float) -> None:
        """Send forward, left and upward speed and a yaw rate to a robot with this heading."""
        driver = self.drivers[robot]
        if driver.link.command_frame == "world":
            angle = heading - self._turns[robot]
            cos, sin = math.cos(angle), math.sin(angle)
            twist = cos * twist[0] - sin * twist[1], sin * twist[0] + cos * twist[1], *twist[2:]
        self._engaged.add(robot)
        driver.send(stamp, twist)

    def stop(self, stamp: int, robots: Iterable[int] | None = None, waiting: bool = False) -> None:
        """Stop these robots, or all. While a game is `waiting`, some makes are released instead."""
        for robot in range(len(self.drivers)) if robots is None else robots:
            if not waiting or self.drivers[robot].stops_while_waiting:
                self.send(robot, stamp, _STOP, 0.0)
            elif robot in self._engaged:
                self._engaged.remove(robot)
                self.drivers[robot].release()

    def close(self, stamp: int) -> None:
        """Stop and release every robot that this has commanded, and give that time to leave."""
        if self._engaged:
            for _ in range(_LAST_STOPS):
                self.stop(stamp, self._engaged)
                time.sleep(TICK)
            for robot in self._engaged:
                self.drivers[robot].release()
            time.sleep(TICK)
