"""One team's way from velocity targets to safe twists."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ra_cbf_safety.adapters import quadrotor_twist, turned, unicycle_twist
from ra_cbf_safety.barriers import Barriers, find_barriers, safe_shares
from ra_cbf_safety.bodies import Bodies, bodies_of, within_top_speeds
from ra_cbf_safety.detour import detour
from ra_cbf_safety.faces import find_faces
from ra_cbf_safety.program import nearest_safe
from ra_cbf_safety.scene import Scene, sense
from ra_core.errors import InputError
from ra_core.geometry.shapes import Ball
from ra_core.numerics.arrays import Flags, Floats
from ra_core.numerics.jit import compiled
from ra_core.numerics.vectors import load, norm, position, scale, store, subtract
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import TURTLEBOT3_BURGER

Team = Literal["defenders", "attackers"]

# How far a target may lead the velocity, in reaction times at full acceleration.
_LEAD = 1.6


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
        arena = scenario.arena
        if not arena.enclosure.compiled:
            raise InputError("robots need walls: give the domain as a Polytope, not a ConvexSet")
        self.robots = teams[team]
        self._walls = arena.enclosure.rows
        self._inner_walls = arena.space.walls if arena.walled else None
        self._bodies = bodies_of(scenario)
        self._speeds = self._bodies["max_speed"].copy()
        self._last_seen = scenario.starts.copy()
        if arena.walled:  # Compile now what `warm_up` spares an empty arena.
            still, nobody = np.zeros_like(self._last_seen), np.zeros(count, bool)
            self(self._last_seen, still[:, 0], still, still[self.robots], nobody)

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
        everyone, team = self._last_seen.shape, self._last_seen[self.robots].shape
        scene = sense(
            self._walls,
            self._last_seen,
            self.robots.start,
            _plain(positions, everyone),
            _plain(headings, everyone[0]),
            _plain(velocities, everyone),
            _plain(targets, team),
            _plain(moving, everyone[0], bool),
        )
        if self._inner_walls is not None:
            scene = scene._replace(faces=find_faces(self._inner_walls, self._bodies, scene))
        barriers = find_barriers(self._bodies, scene, False)
        wanted = _within_reach(self._bodies, scene, detour(self._bodies, scene))
        safe, blocked = nearest_safe(barriers, wanted, self._speeds)
        twists = _adapt(self._bodies, barriers, safe, scene.headings)
        return Commands(twists[self.robots], blocked[self.robots])


def warm_up() -> None:
    """Load, or on first use compile, all that a filter runs, so that no tick has to."""
    robot = Robot("at the wall", (1.0, 0.0), 0.2, model=TURTLEBOT3_BURGER)
    scenario = Scenario(Ball((0, 0), 1), Ball((0, 0), 0), (robot,), ())
    still = np.zeros((1, 2))
    TeamFilter(scenario, "defenders")(scenario.starts, np.zeros(1), still, still, np.ones(1, bool))


def _plain(values: ArrayLike, shape: int | tuple[int, ...], dtype: type = float) -> NDArray[Any]:
    """A copy in the one layout that is compiled. Compiled code would not notice a wrong size."""
    return np.array(values, dtype, order="C").reshape(shape)


@compiled
def _within_reach(bodies: Bodies, scene: Scene, targets: Floats) -> Floats:
    """The targets (R, n), with none farther from a quadrotor's velocity than it can soon follow.

    It accelerates no harder for a farther one, which would only drown the barriers' corrections.
    """
    near = targets.copy()
    for robot, body in enumerate(bodies):
        reach = _LEAD * body.deceleration * body.reaction_time
        change = subtract(position(targets, robot), position(scene.velocities, robot))
        if scene.ours[robot] and body.look_ahead == 0 and norm(change) > reach:
            for axis in range(targets.shape[1]):
                near[robot, axis] -= change[axis] * (1 - reach / norm(change))
    return near


@compiled
def _adapt(bodies: Bodies, barriers: Barriers, safe: Floats, headings: Floats) -> Floats:
    """Each robot's twist (R, 4), slowed if what it can really do would cross a barrier."""
    safe = within_top_speeds(bodies, safe)
    twists, real = np.empty((len(bodies), 4)), np.empty((len(bodies), 3))
    for robot, body in enumerate(bodies):
        velocity, heading = position(safe, robot), headings[robot]
        if body.look_ahead > 0:
            forward, left, up, twists[robot, 3] = unicycle_twist(body, velocity, heading)
        else:
            forward, left, up, twists[robot, 3] = quadrotor_twist(velocity, heading)
        store(twists[robot], 0, (forward, left, up))
        store(real[robot], 0, turned((forward, left, up), heading))
    for robot, share in enumerate(safe_shares(barriers, real)):
        store(twists[robot], 0, scale(share, load(twists[robot], 0)))
    return twists
