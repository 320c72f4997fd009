"""Robots that are no part of the graph: each speaks ROS in its own way, and can be made faulty.

They use rclpy's own message classes, and none of the project's wiring.
"""

import math
import time

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from ra_sim.simulator import no_commands, open_simulator

# What the nodes must be told about the robots below.
WIRING = {
    "robots": {
        "d1": {"odom_topic": "/tb3/odom", "cmd_vel_topic": "/tb3/drive", "odom_origin": "start"},
        "d2": {"stamped": True, "odom_origin": "start"},
        "a1": {"stamped": True, "twist_frame": "world"},
    }
}


class Fleet:
    """The field's five Burgers, stepped by the probe's waiting.

    Args:
        own_clock: Publish /clock, and wait for each tick's commands. Otherwise keep real time.

    Attributes:
        tamper: By robot, a function that changes its odometry, or returns None to withhold it.
        pushes: How far each robot has been moved by hand.
    """

    def __init__(self, probe, own_clock):
        self.names = probe.names
        self.simulator = open_simulator("embedded", probe.scenario)
        self.commands = np.zeros((len(self.names), 4))
        self.tamper, self.pushes = {}, np.zeros((len(self.names), 2))
        self.paused, self.silent, self.clock_every, self.epoch = False, False, 1, 100.0
        self._probe, self._own_clock = probe, own_clock
        self._stepped_at, self._ticks = time.monotonic(), 0
        self._clock = probe.node.create_publisher(Clock, "/clock", 10) if own_clock else None
        self._settings = [WIRING["robots"].get(name, {}) for name in self.names]
        self._odometry, self._inboxes = [], []
        for name, settings in zip(self.names, self._settings, strict=True):
            # One robot publishes best-effort, as many drivers do.
            profile = qos_profile_sensor_data if name == "a2" else 10
            topic = settings.get("odom_topic", f"/{name}/odom")
            self._odometry.append(probe.node.create_publisher(Odometry, topic, profile))
            topic = settings.get("cmd_vel_topic", f"/{name}/cmd_vel")
            probe.watch(TwistStamped if settings.get("stamped") else Twist, topic)
            self._inboxes.append(topic)
        probe.chores.append(self._advance)

    @property
    def time(self):
        return self.simulator.observe().time

    @property
    def positions(self):
        return self.simulator.observe().positions[:, :2] + self.pushes

    def speed(self, name):
        return np.linalg.norm(self.simulator.observe().velocities[self.names.index(name)])

    def _advance(self):
        inboxes = [self._probe.heard[topic] for topic in self._inboxes]
        waited = time.monotonic() - self._stepped_at
        ticked = self._own_clock and self._ticks % self.clock_every == 0 and not self.paused
        if waited < (0.02 if not ticked else 0.005 if all(inboxes) else 0.3):
            return
        self._stepped_at = time.monotonic() if self._own_clock else self._stepped_at + 0.02
        twists = no_commands(len(self.names))
        for robot, inbox in enumerate(inboxes):
            if inbox:
                twist = getattr(inbox[-1], "twist", inbox[-1])
                twists[robot] = self.commands[robot] = twist.linear.x, 0, 0, twist.angular.z
                inbox.clear()
        if not self.paused:
            self.simulator.step(twists)
            self._ticks += 1
        if not self.silent:
            self._publish()

    def _publish(self):
        seconds = self.epoch + self.time if self._own_clock else time.time()
        stamp = Time(nanoseconds=round(seconds * 1e9)).to_msg()
        for robot, name in enumerate(self.names):
            message = self._odometry_of(robot)
            message.header.stamp.sec, message.header.stamp.nanosec = stamp.sec, stamp.nanosec
            if message := self.tamper.get(name, lambda message: message)(message):
                self._odometry[robot].publish(message)
        if self._clock and self._ticks % self.clock_every == 0:
            self._clock.publish(Clock(clock=stamp))

    def _odometry_of(self, robot):
        seen, start = self.simulator.observe(), self._probe.scenario.robots[robot]
        place, heading = complex(*self.positions[robot]), float(seen.headings[robot])
        velocity = complex(*seen.velocities[robot, :2])
        if self._settings[robot].get("twist_frame") != "world":
            velocity *= np.exp(-1j * heading)
        if self._settings[robot].get("odom_origin") == "start":
            place = (place - complex(*start.position)) * np.exp(-1j * start.heading)
            heading -= start.heading
        message = Odometry(child_frame_id="base_footprint")
        pose, twist = message.pose.pose, message.twist.twist
        pose.position.x, pose.position.y = float(place.real), float(place.imag)
        pose.orientation.z, pose.orientation.w = math.sin(heading / 2), math.cos(heading / 2)
        twist.linear.x, twist.linear.y = float(velocity.real), float(velocity.imag)
        twist.angular.z = float(seen.angular_velocities[robot, 2])
        return message
