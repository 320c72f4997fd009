"""One team's way from velocity targets to safe twists."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ra_cbf_safety.adapters import quadrotor_twists, unicycle_twists, world_velocities
from ra_cbf_safety.barriers import Scene, find_barriers, safe_shares
from ra_cbf_safety.bodies import bodies_of
from ra_cbf_safety.detour import detour
from ra_cbf_safety.program import nearest_safe
from ra_core.arrays import Flags, Floats, limit_speed
from ra_core.errors import InputError
from ra_core.jit import compiled
from ra_core.models import TURTLEBOT3_BURGER, DifferentialDrive
from ra_core.rows import faces
from ra_core.scenario import Robot, Scenario
from ra_core.shapes import Ball

Team = Literal["defenders", "attackers"]


@dataclass(frozen=True, eq=False)
class Commands:
    """What a team's T robots are told.

    Attributes:
        twists: (T, 4) forward, left and upward speed in m/s, and yaw rate in rad/s.
        blocked: (T,) the robots that are stopped because no safe velocity was found.
    """

    twists: Floats
    blocked: Flags


class TeamFilter:
    """Keeps one team clear of the walls and of every other robot, and speaks each robot's twist.

    It commands nobody else. That two opponents never touch takes a filter on both sides.

    Attributes:
        robots: Where the team lies in `scenario.robots`.

    Raises:
        InputError: The team has another name, or the domain is a `ConvexSet`.
    """

    def __init__(self, scenario: Scenario, team: Team) -> None:
        split, count = len(scenario.defenders), len(scenario.robots)
        teams = {"defenders": slice(0, split), "attackers": slice(split, count)}
        if team not in teams:
            raise InputError(f"unknown team {team!r}: choose defenders or attackers")
        if not scenario.domain.compiled:
            raise InputError("robots need walls: give the domain as a Polytope, not a ConvexSet")
        self.robots = teams[team]
        self._walls = scenario.domain.rows
        self._bodies = bodies_of(scenario)
        self._speeds = self._bodies["max_speed"].copy()
        self._last_seen = scenario.starts.copy()
        drives = [robot.model.drive for robot in scenario.robots]
        self._wheeled = {
            drive: np.array([each == drive for each in drives])
            for drive in set(drives)
            if isinstance(drive, DifferentialDrive)
        }

    def __call__(
        self,
        positions: Floats,
        headings: Floats,
        velocities: Floats,
        targets: Floats,
        moving: Flags,
    ) -> Commands:
        """Filter one tick.

        A robot whose odometry or target is not finite is stopped, like one that is not `moving`.
        It stays an obstacle where it was last seen.

        Args:
            positions: Of all robots (R, n), in m.
            headings: Of all robots (R,), in rad.
            velocities: Of all robots (R, n) in the world frame, in m/s.
            targets: The velocities wanted for the team (T, n), in m/s.
            moving: (R,) False for a robot that is captured, has arrived or has dropped out.
        """
        wanted = np.zeros_like(self._last_seen)
        wanted[self.robots] = targets
        headings, velocities = np.array(headings, dtype=float), np.array(velocities, dtype=float)
        parked = np.logical_not(moving)
        _park_unknown(
            self._last_seen, np.array(positions, float), headings, velocities, wanted, parked
        )
        ours = np.zeros_like(parked)
        ours[self.robots] = ~parked[self.robots]
        scene = Scene(self._last_seen, velocities, ours, parked, *self._faces())

        wanted = detour(self._bodies, scene, limit_speed(wanted, self._speeds))
        barriers = find_barriers(self._bodies, scene, False)
        safe, blocked = nearest_safe(barriers, wanted, self._speeds)
        twists = self._adapt(limit_speed(safe, self._speeds), headings)
        twists[:, :3] *= safe_shares(barriers, world_velocities(twists, headings))[:, None]
        return Commands(twists[self.robots], blocked[self.robots])

    def _faces(self) -> tuple[Floats, Floats]:
        depths, outward = faces(self._walls, self._last_seen)
        return depths, np.ascontiguousarray(outward)

    def _adapt(self, velocities: Floats, headings: Floats) -> Floats:
        twists = quadrotor_twists(velocities, headings)
        for drive, robots in self._wheeled.items():
            twists[robots] = unicycle_twists(drive, velocities[robots], headings[robots])
        return twists


def warm_up() -> None:
    """Load, or on first use compile, all that a filter runs, so that no tick has to."""
    robot = Robot("at the wall", (1.0, 0.0), 0.2, model=TURTLEBOT3_BURGER)
    scenario = Scenario(Ball((0, 0), 1), Ball((0, 0), 0), (robot,), ())
    still = np.zeros((1, 2))
    TeamFilter(scenario, "defenders")(scenario.starts, np.zeros(1), still, still, np.ones(1, bool))


@compiled
def _park_unknown(
    last_seen: Floats,
    positions: Floats,
    headings: Floats,
    velocities: Floats,
    targets: Floats,
    parked: Flags,
) -> None:
    """Note the positions, park each robot with a number that is not finite, and zero those."""
    for robot in range(len(parked)):
        if np.isfinite(positions[robot].sum()):
            last_seen[robot] = positions[robot]
        if not np.isfinite(positions[robot].sum() + headings[robot] + velocities[robot].sum()):
            parked[robot], headings[robot], velocities[robot] = True, 0.0, 0.0
        if parked[robot] or not np.isfinite(targets[robot].sum()):
            parked[robot], targets[robot] = True, 0.0
