"""The stock robots on the ROS graph, in lockstep, and carried to new starts after each game.

`folder` holds game_0.json, game_1.json and so on. Once the robots stand ready for a game, this
keeps ready_N there. Then truth_N.json gets the least gap between bodies, and to the walls.
"""

import json
import time
from functools import partial
from pathlib import Path

import numpy as np
from nav_msgs.msg import Odometry
from scipy.spatial.distance import pdist
from stock_robots import StockRobots

from ra_core import load_scenario
from ra_core.numerics.rotations import unrotate
from ra_ros.follower import Follower
from ra_ros.process import run
from ra_ros.ticks import Phase, nanoseconds
from ra_ros.wire import encode_odometry
from ra_sim.pace import Pace

# Ticks in which the referee comes to believe that the robots were carried.
SETTLING = 5


class Bridge(Follower):
    def __init__(self):
        super().__init__("bridge")
        self.folder, self.links = Path(self.parameter("folder", "", "")), self.declare_links()
        self.robots = StockRobots(self.scenario, self.folder)
        self.pace = Pace(self.robots.time_step, 0, range(len(self.links)), 1.0)
        self.twists = np.zeros((len(self.links), 4))
        self.odometry = [self.advertise(Odometry, link.odom_topic) for link in self.links]
        for robot, link in enumerate(self.links):
            self.listen_to_commands(link, partial(self.on_command, robot))
        self.game, self.ticks, self.gaps = 0, 0, None

    def on_command(self, robot, stamp, twist):
        self.twists[robot] = twist
        self.pace.hear(robot, stamp, time.monotonic())

    def look_after_health(self, now):
        """A calibration has no referee to miss."""

    def act(self, now):
        if self.gaps is not None and self.tick.phase is Phase.WAITING:
            self.keep_the_truth()
            self.game, self.ticks, self.gaps = self.game + 1, 0, None
            self.robots.place(load_scenario(self.folder / f"game_{self.game}.json"))
        if self.pace.due(now):
            self.step()
        return self.pace.deadline

    def step(self):
        seen, self.ticks = self.robots.step(self.twists), self.ticks + 1
        if self.ticks == SETTLING and self.gaps is None:
            (self.folder / f"ready_{self.game}").touch()
        if self.tick and self.tick.phase is Phase.PLAYING:
            places = seen.positions[:, : self.scenario.dimension]
            radius = self.scenario.robots[0].model.body_radius
            gaps = (
                pdist(places).min() - 2 * radius,
                self.scenario.domain.depth(places).min() - radius,
            )
            (self.folder / f"ready_{self.game}").unlink(missing_ok=True)
            self.gaps = np.minimum(gaps, np.inf if self.gaps is None else self.gaps)
        stamp, linear = nanoseconds(seen.time), unrotate(seen.orientations, seen.velocities)
        self.pace.stepped(stamp, time.monotonic(), playing=True)
        motions = np.hstack([seen.positions, seen.orientations, linear, seen.angular_velocities])
        for link, odometry, motion in zip(self.links, self.odometry, motions, strict=True):
            odometry.publish(encode_odometry(stamp, "world", link.name, motion.tolist()))

    def keep_the_truth(self):
        (self.folder / f"truth_{self.game}.json").write_text(json.dumps(self.gaps.tolist()))

    def close(self):
        if self.gaps is not None:
            self.keep_the_truth()
        self.robots.close()


if __name__ == "__main__":
    run(Bridge)
