"""Strategies of a user's own, which the tests name as `graph_strategies:object`."""

from typing import ClassVar

import numpy as np

from ra_ros.drivers import Driver, message_type


def north(state):
    return np.tile([0.0, 1.0], (len(state.attackers), 1))


def south(state):
    return np.tile([0.0, -1.0], (len(state.defenders), 1))


def crosswise(state):
    return {0: [1], 1: [0]}


def broken(state):
    raise ZeroDivisionError("my strategy has a bug")


class Centimetres(Driver):
    preset: ClassVar = {"cmd_vel_topic": "{robot}/speed", "command_frame": "world"}

    def command_type(self):
        return message_type("geometry_msgs/msg/Vector3")

    def send(self, stamp, twist):
        x, y, z = (100 * each for each in twist[:3])
        self.publisher.publish(self.command_type()(x=x, y=y, z=z))
