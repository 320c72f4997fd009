"""A node's process: start, spin, and a shutdown that can still stop the robots."""

import gc
import signal
import sys
import time
from collections.abc import Callable
from contextlib import closing
from types import FrameType

import rclpy
from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.logging import get_logger
from rclpy.signals import SignalHandlerOptions

from ra_core.errors import InputError, RunError
from ra_core.rules.plugins import own_lines
from ra_ros.game_node import GameNode
from ra_ros.ticks import nanoseconds

_CHORE_PERIOD = 0.1
# Chores wait for a gap this long between messages, so as not to delay a tick that is under way.
_LULL = 0.006
_STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


class _StopRequest:
    """Takes the signals from rclpy, which would shut ROS down before the last stop was sent.

    A signal interrupts a node that is starting. One that is running finishes its tick first.
    """

    def __init__(self) -> None:
        self.made = False
        self.interrupts = True
        for number in _STOP_SIGNALS:
            signal.signal(number, self._on_signal)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        self.made = True
        if self.interrupts:
            self.interrupts = False
            raise KeyboardInterrupt


def run(make_node: Callable[[], GameNode]) -> None:
    """Run a node until its game ends or a signal comes. Exit 2 on bad input and 1 on a failure."""
    try:
        stop = _StopRequest()
        _start_ros()
        node = make_node()
        stop.interrupts = False
        with closing(node):
            _spin(node, stop)
    except KeyboardInterrupt:
        pass
    except (InputError, InvalidTopicNameException, RunError) as error:
        get_logger("reach_avoid").fatal(" ".join(str(error).split()))
        sys.exit(1 if isinstance(error, RunError) else 2)
    except Exception as error:
        if lines := " ".join(own_lines(error).split()):
            get_logger("reach_avoid").fatal(f"{type(error).__name__}: {error} ({lines})")
        raise
    finally:
        # `ros2 launch` repeats a Ctrl-C, which would kill a Python that is already on its way out.
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        rclpy.try_shutdown()


def _spin(node: GameNode, stop: _StopRequest) -> None:
    """Serve the node's topics from one wait set, and leave only its services to an executor.

    rclpy's executor builds a new wait set and a task for every message, which costs ten times
    as much as taking it.
    """
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    wait_set = rclpy_implementation.WaitSet(len(node.alarms), 0, 0, 0, 0, 0, node.context.handle)
    # A full collection over all that the libraries have loaded would take several ticks.
    gc.freeze()
    chores_due = heard_at = 0.0
    while not stop.made:
        if _deliver(node):
            heard_at = time.monotonic()
        now = time.monotonic()
        deadline = node.act(now)
        if node.done:
            return
        chores_at = min(max(chores_due, heard_at + _LULL), chores_due + _CHORE_PERIOD)
        if now >= chores_at:
            chores_at = chores_due = now + _CHORE_PERIOD
            node.look_after_health(now)
            executor.spin_once(timeout_sec=0)
        timeout = min(deadline, chores_at) - time.monotonic()
        if timeout > 0:
            wait_set.clear_entities()
            for each in node.alarms:
                wait_set.add_subscription(each.handle)
            wait_set.wait(nanoseconds(timeout))


def _deliver(node: GameNode) -> bool:
    """Hand the waiting messages to their callbacks, and say whether there were any."""
    delivered = False
    for each, depth in node.inbox:
        # No more than was waiting, or a callback slower than its topic would never let go.
        for _ in range(depth):
            if not (taken := each.handle.take_message(each.msg_type, each.raw)):
                break
            each.callback(taken[0])
            delivered = True
    for finish in node.after_delivery:
        finish()
    return delivered


def _start_ros() -> None:
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS refuses the arguments or the parameter file: {error}") from error
