"""Gazebo behind the `Simulator` protocol."""

import itertools
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from ra_core.errors import InputError, RunError
from ra_core.numerics.arrays import Floats, lengths, limit_speed
from ra_core.numerics.rotations import turn
from ra_core.scenario import Scenario
from ra_core.scenario.models import TICK, RobotModel
from ra_gazebo.scenery import GROUND
from ra_gazebo.world import model_names, world_origin
from ra_sim.gazebo.link import MAX_ROBOTS, Link, Report
from ra_sim.gazebo.server import Server
from ra_sim.interface import Observation

_CLIMB_SPEED = 3.0  # m/s
_CLIMB_GAIN = 1.3  # 1/s: about critically damped, around the Iris's velocity loop
_DAMPED = 0.325  # the gain that does so around any, times its lag
_SETTLED = 0.002  # m and m/s
_SETTLING_TIME = 26.0  # allowed beyond the climb itself, in seconds times the gain


class GazeboSimulator:
    """A scenario's robots in a Gazebo. Time is zero once the drones hover at their starts.

    While Gazebo is paused, `step` returns the same observation again. After a reset in Gazebo
    itself, the robots take off again and the time jumps back to zero.

    Args:
        gazebo: `harmonic`, `classic`, or `gazebo` for the one that is installed.
        lockstep: Gazebo waits for each `step`. Otherwise it keeps real time from the first `step`
            on, and each waits for the end of the tick under way.
        gui: Open the window, and go no faster than real time.
        socket: Where the plugin of a server that a launch file started will connect. By default
            the simulator starts its own.

    Raises:
        InputError: A robot has no Gazebo model, or there are too many.
        RunError: Gazebo is not installed, did not start, hung, or ended.
    """

    time_step = TICK

    def __init__(
        self,
        scenario: Scenario,
        *,
        gazebo: str = "gazebo",
        lockstep: bool = True,
        gui: bool = False,
        socket: str | Path | None = None,
    ) -> None:
        if len(scenario.robots) > MAX_ROBOTS:
            raise InputError(f"Gazebo takes {MAX_ROBOTS} robots at most: use --sim embedded")
        self._scenario = scenario
        self._origin = world_origin(scenario)
        self._names = dict(
            zip(model_names(scenario), (r.name for r in scenario.robots), strict=True)
        )
        self._models = [robot.model for robot in scenario.robots]
        self._shares = np.array([(*[model.speed_share] * 3, 1.0) for model in self._models])
        self._advance = "tick" if lockstep else "run"
        self._watched = gui
        self._last_order = 0.0
        self._awaited: int | None = 0  # the packet whose report has not come yet
        self._captured: set[int] = set()
        self._explained: Callable[[], AbstractContextManager[None]] = nullcontext
        with ExitStack() as resources:
            if socket:
                self._link = Link(Path(socket), lambda: True)
            else:
                server = resources.enter_context(closing(Server(scenario, gazebo, gui)))
                self._link, self._explained = server.link, server.watched
            resources.callback(self._link.close)
            self._begin(self._wait())
            self._resources = resources.pop_all()

    def observe(self) -> Observation:
        return self._observation

    def step(self, twists: Floats) -> Observation:
        if self._awaited is None:
            self._order(*_orders(self._shares * twists), self._advance)
        if report := self._receive():
            if report["resets"] != self._resets:
                self._begin(report)
            else:
                self._observation = self._read(report)
        return self._observation

    def pause(self) -> None:
        """Hold a free-running Gazebo at the end of this tick, until the next `step`."""
        if self._advance == "run" and self._awaited is None:
            self._link.send("hold")

    def show_captured(self, robot: int) -> None:
        if robot not in self._captured:
            self._captured.add(robot)
            self._link.send(f"captured {robot}")

    def reset(self) -> Observation:
        if self._awaited is not None:
            self._wait()
        self._order("reset", "tick")
        self._begin(self._wait())
        return self._observation

    def close(self) -> None:
        self._resources.close()

    def _begin(self, report: Report) -> None:
        """Fly to the starts by velocity commands, come to rest there, and zero the clock."""
        dimension, starts = self._scenario.dimension, self._scenario.starts
        speeds, gains = np.transpose([_climb(model) for model in self._models])
        heights = (starts[:, 2:] - self._origin[2]).sum(axis=1)
        longest = (_SETTLING_TIME / gains + heights / speeds).max()
        for ticks in itertools.count():
            seen = self._read(report)
            offsets = np.zeros_like(seen.positions)
            offsets[:, :dimension] = starts - seen.positions[:, :dimension]
            if ticks and (lengths(np.vstack([offsets, seen.velocities])) < _SETTLED).all():
                break
            if ticks * TICK > longest:
                raise RunError("the robots did not come to rest at their starts: do any touch?")
            velocities = turn(-seen.headings, limit_speed(gains[:, None] * offsets, speeds))
            self._order(*_orders(np.column_stack([velocities, np.zeros(len(starts))])), "tick")
            report = self._wait()
        self._link.send("start")
        self._captured.clear()
        self._resets = report["resets"]
        self._observation = replace(seen, time=0.0)

    def _order(self, *orders: str) -> None:
        if self._watched and "tick" in orders:
            time.sleep(max(0.0, self._last_order + TICK - time.monotonic()))
        self._last_order = time.monotonic()
        self._link.send(*orders)
        self._awaited = self._link.serial

    def _receive(self) -> Report | None:
        with self._explained():
            report = self._link.receive(self._awaited or 0)
        if report:
            self._awaited = None
        return report

    def _wait(self) -> Report:
        with self._explained():
            report = self._link.wait(self._awaited or 0)
        self._awaited = None
        return report

    def _read(self, report: Report) -> Observation:
        robots = np.array(report["robots"], dtype=float).reshape(-1, 13)
        positions, velocities, rates, orientations = np.split(robots, [3, 6, 9], axis=1)
        drives_on = {GROUND} if self._scenario.dimension == 2 else set()
        contacts = {
            (self._names.get(one, one), self._names.get(other, other))
            for one, other in map(sorted, report["contacts"])
            if drives_on.isdisjoint((one, other))
        }
        return Observation(
            time=report["time"],
            positions=positions + self._origin,
            orientations=orientations,
            velocities=velocities,
            angular_velocities=rates,
            contacts=tuple(sorted(contacts)),
        )


def _orders(twists: Floats) -> list[str]:
    given = np.flatnonzero(np.isfinite(twists).all(axis=1))
    return ["twist {} {:.9f} {:.9f} {:.9f} {:.9f}".format(i, *twists[i]) for i in given]


def _climb(model: RobotModel) -> tuple[float, float]:
    """A speed, and a gain from distance to speed, with which it does not overshoot its start."""
    speed = min(_CLIMB_SPEED, model.max_speed)
    return speed, min(_CLIMB_GAIN, _DAMPED / max(model.lag, TICK), model.acceleration / speed)
