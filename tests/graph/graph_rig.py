"""A graph of real processes that nobody restarts, and a node from which a test watches it."""

import signal
import time
from collections import defaultdict

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from ra_bringup.graph import list_nodes
from ra_bringup.graph.processes import Processes, command_of
from ra_core import load_scenario
from ra_msgs import msg
from ra_ros import links, qos
from ra_ros.convert import Converter, to_stamp
from ra_ros.ticks import SECOND, Phase

# Wall seconds. Only a failing test waits this long, or one on a machine that must still compile.
PATIENCE = 180


class Probe:
    """Keeps every message of the topics that it watches. They are read while a test waits."""

    def __init__(self, scenario, namespace=""):
        self.scenario = scenario
        self.names = links.ros_names(scenario)
        self.context = rclpy.Context()
        self.context.init(args=[])
        self.node = Node("probe", namespace=namespace, context=self.context)
        self.heard = defaultdict(list)
        self.chores = []
        self._watched = []
        self._convert = Converter(scenario)
        self.watch(msg.GameState, links.STATE, self._convert.to_tick)
        self.watch(msg.Assignment, links.ASSIGNMENT, self._convert.to_allocation)
        self.watch(msg.Score, links.SCORE, self._convert.to_score)
        self.watch(DiagnosticArray, "/diagnostics", lambda message: message.status[0])

    def watch(self, kind, topic, convert=lambda message: message):
        subscription = self.node.create_subscription(kind, topic, lambda _: None, qos.stream(2000))
        self._watched.append((subscription, topic, convert))

    def watch_robots(self):
        for name in self.names:
            self.watch(Odometry, f"{name}/odom", _time_and_speed)
            self.watch(TwistStamped, f"{name}/cmd_vel")

    def pump(self):
        for subscription, topic, convert in self._watched:
            while taken := subscription.handle.take_message(subscription.msg_type, False):
                self.heard[topic].append(convert(taken[0]))

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while True:
            self.pump()
            for chore in self.chores:
                chore()
            if outcome := condition():
                return outcome
            assert time.monotonic() < deadline, f"in vain; diagnostics: {self.diagnoses()}"
            time.sleep(0.003)

    def last(self, topic):
        return self.until(lambda: self.heard[topic])[-1]

    @property
    def tick(self):
        return self.last(links.STATE)

    @property
    def score(self):
        return self.last(links.SCORE)

    @property
    def assignment(self):
        return self.last(links.ASSIGNMENT).assignment

    def play_for(self, seconds):
        self.until(lambda: self.tick.phase is Phase.PLAYING)
        end = self.tick.time + seconds
        self.until(lambda: self.tick.time >= end)

    def diagnoses(self):
        return {status.name: status.message for status in self.heard["/diagnostics"]}

    def until_diagnosed(self, node, *words):
        self.heard["/diagnostics"].clear()
        self.until(lambda: all(word in self.diagnoses().get(f"/{node}", "") for word in words))

    def call(self, kind, service, **request):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        answer = client.call_async(kind.Request(**request))

        def answered():
            taken = client.handle.take_response(kind.Response)
            return taken[1]

        response = self.until(answered)
        answer.cancel()
        self.node.destroy_client(client)
        return response

    def close(self):
        self.node.destroy_node()
        self.context.shutdown()


class Rig(Probe):
    def __init__(self, path, options, folder, only=None):
        super().__init__(load_scenario(path), options.namespace)
        self.warnings = []
        self.commands = {node.name: command_of(node, options) for node in list_nodes(path, options)}
        self.processes = Processes({}, folder, self.warnings.append)
        self.chores.append(self._check_nodes)
        for name in only or self.commands:
            self.start(name)

    def start(self, name):
        self.processes.start(name, self.commands[name])

    def signal(self, name, number):
        child = self.processes.running[name]
        child.send_signal(number)
        if number == signal.SIGKILL:
            child.wait()

    def until_warned(self, *words):
        """In a log, or on /diagnostics: a problem that soon returns is not logged again."""

        def lines():
            return [*self.warnings, *(" ".join(each) for each in self.diagnoses().items())]

        self.until(lambda: any(all(word in line for word in words) for line in lines()))

    def close(self):
        self.processes.stop(list(self.processes.running))
        self.processes.close()
        super().close()

    def _check_nodes(self):
        self.processes.listen(0)
        for name, code in self.processes.ended().items():
            assert code <= 0, f"{name} failed: {self.processes.last_words.get(name)}"


def _time_and_speed(odometry):
    linear = odometry.twist.twist.linear
    return to_stamp(odometry.header.stamp) / SECOND, float(np.hypot(linear.x, linear.y))
