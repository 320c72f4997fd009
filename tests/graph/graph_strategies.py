"""Strategies of a user's own, which the tests name as `graph_strategies:object`."""

import numpy as np


def north(state):
    return np.tile([0.0, 1.0], (len(state.attackers), 1))


def south(state):
    return np.tile([0.0, -1.0], (len(state.defenders), 1))


def crosswise(state):
    return {0: [1], 1: [0]}


def broken(state):
    raise ZeroDivisionError("my strategy has a bug")
