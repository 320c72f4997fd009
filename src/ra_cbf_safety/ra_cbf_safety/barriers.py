"""The barrier certificates of Wang, Ames and Egerstedt (2017), as limits on velocity commands.

For a robot and an obstacle, the barrier h is the gap that would be left if both braked now. It
stays positive as long as they are commanded to close it no faster than α h.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ra_cbf_safety.bodies import Bodies
from ra_cbf_safety.scene import Scene, face
from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled, inlined
from ra_core.numerics.vectors import (
    Vector,
    add_scaled,
    dot,
    load,
    norm,
    position,
    scale,
    store,
    subtract,
)

# In `Barriers.mates`: the obstacle is not ours to command.
FIXED = -1

# A robot that is already too close backs off at no more than this share of its top speed.
_RETREAT = 0.25
# A curved wall bends into a robot's path, so it is also faced from this many braking distances on.
_FORESIGHT = 2.0


class Barriers(NamedTuple):
    """K constraints  normal . (u[robot] - u[mate]) <= bound  on the velocity commands u.

    Attributes:
        robots: (K,) indices into all robots.
        mates: (K,) the team-mate that the robot must not hit, or FIXED.
        normals: (K, 3) from the robot towards the obstacle.
        bounds: (K,) in m/s; negative for a robot that must back off.
        limits: (K,) the same at the inner edge of the padding, which is never to be crossed.
    """

    robots: Indices
    mates: Indices
    normals: Floats
    bounds: Floats
    limits: Floats


@compiled
def find_barriers(bodies: Bodies, scene: Scene, keep_all: bool) -> Barriers:
    """The constraints on our robots. Unless `keep_all`, those that cannot bind are left out."""
    found = []
    for robot, body in enumerate(bodies):
        if not scene.ours[robot]:
            continue
        here, velocity = position(scene.positions, robot), position(scene.velocities, robot)

        ahead = add_scaled(here, _FORESIGHT * _stopping_time(body, 0.0), velocity)
        for wall in scene.walls:
            bends = face(wall, ahead)[1] != face(wall, here)[1]
            for viewpoint in (here, ahead):
                depth, normal = face(wall, viewpoint)
                distance = depth + dot(normal, subtract(viewpoint, here))
                bound, limit = _wall_barrier(body, velocity, normal, distance)
                if keep_all or bound < _fastest(body):
                    found.append((robot, FIXED, normal, bound, limit))
                if not bends:
                    break
        for row in range(scene.faces.shape[1]):
            normal, distance = load(scene.faces[robot, row], 0), scene.faces[robot, row, 3]
            bound, limit = _wall_barrier(body, velocity, normal, distance)
            if distance < math.inf and (keep_all or bound < _fastest(body)):
                found.append((robot, FIXED, normal, bound, limit))

        for other in range(len(bodies)):
            obstacle, mate = bodies[other], other if scene.ours[other] else FIXED
            if mate >= robot or body.radius + obstacle.radius == 0:
                continue
            offset = subtract(position(scene.positions, other), here)
            distance = norm(offset)
            normal = scale(1 / distance, offset) if distance > 0 else _apart(robot, other)
            their_velocity = position(scene.velocities, other)
            own, theirs = dot(normal, velocity), -dot(normal, their_velocity)
            gap = distance - body.radius - obstacle.radius
            braking = _braking_distance(body, velocity, normal)
            braking += _braking_distance(obstacle, their_velocity, scale(-1.0, normal))
            rate = min(body.rate, obstacle.rate)
            bound = _closing_speed(body, rate, gap, braking)
            # Behind a team-mate that is slow to give way, only the limit holds. So it keeps some
            # padding for the errors of both positions.
            padding = (body.padding + obstacle.padding) * (1.0 if mate == FIXED else 0.5)
            limit = _closing_speed(body, rate, gap + padding, braking)
            # A robot that recedes may be followed: by its command if we give it, else as measured.
            limit += max(-theirs, 0.0) if mate == FIXED else max(-theirs, -own, 0.0)
            bound += max(-theirs, 0.0) if mate == FIXED else 0.0
            if keep_all or bound < _fastest(body) + (mate != FIXED) * _fastest(obstacle):
                found.append((robot, mate, normal, bound, limit))

    count = len(found)
    robots, mates = np.empty(count, np.int64), np.empty(count, np.int64)
    normals, bounds, limits = np.empty((count, 3)), np.empty(count), np.empty(count)
    for row in range(count):
        robots[row], mates[row], normal, bounds[row], limits[row] = found[row]
        store(normals[row], 0, normal)
    return Barriers(robots, mates, normals, bounds, limits)


@compiled
def safe_shares(barriers: Barriers, velocities: Floats) -> Floats:
    """By how much (R,) to scale each of the velocities (R, n) so that none exceeds a limit.

    This is the last word, on what the adapters really command. It counts on no retreat that is
    only commanded, so it also holds when a team-mate is slow to turn or its command is lost.
    """
    shares = np.ones(len(velocities))
    for row in range(len(barriers.robots)):
        robot, mate = barriers.robots[row], barriers.mates[row]
        normal = position(barriers.normals, row)
        own = max(dot(normal, position(velocities, robot)), 0.0)
        theirs = 0.0 if mate == FIXED else max(-dot(normal, position(velocities, mate)), 0.0)
        allowed = max(barriers.limits[row], 0.0)
        rounding = 1e-9 * norm(position(velocities, robot))
        if own + theirs > allowed + rounding:
            for each, closing in ((robot, own), (mate, theirs)):
                if closing > 0:
                    shares[each] = min(shares[each], allowed / (own + theirs))
    return shares


@inlined
def binding_range(body: Any, speed: float) -> float:
    """The distance beyond which no wall limits a body that moves at this speed."""
    braking = speed * _stopping_time(body, 3 * speed)
    return body.radius + braking + _fastest(body) / body.rate


@inlined
def _wall_barrier(
    body: Any, velocity: Vector, normal: Vector, distance: float
) -> tuple[float, float]:
    """The bound and the limit for a plane at this distance."""
    gap, braking = distance - body.radius, _braking_distance(body, velocity, normal)
    bound = _closing_speed(body, body.rate, gap, braking)
    return bound, _closing_speed(body, body.rate, gap + body.padding, braking)


@inlined
def _braking_distance(body: Any, velocity: Vector, normal: Vector) -> float:
    """How far a body still goes along `normal`; head-on, `RobotModel.braking_distance`.

    Its acceleration is shared out, and its command may meanwhile reverse its sideways speed.
    """
    closing = dot(normal, velocity)
    sideways = norm(add_scaled(velocity, -closing, normal))
    extra_speed = max(closing - body.max_speed, 0.0) + 2 * sideways
    return max(closing, 0.0) * _stopping_time(body, extra_speed)


@inlined
def _stopping_time(body: Any, extra_speed: float) -> float:
    """Braking distance over speed. A body may be speeding up, so it counts as at its top speed."""
    return body.reaction_time + (body.max_speed + extra_speed) / (2 * body.deceleration)


@inlined
def _closing_speed(body: Any, rate: float, gap: float, braking: float) -> float:
    """α h, but too much speed calls only for a stop, and too little gap for a slow retreat."""
    retreat = max(rate * min(gap, 0.0), -_RETREAT * body.max_speed)
    return max(rate * (gap - braking), retreat)


@inlined
def _fastest(body: Any) -> float:
    """The program bounds each component of a command, which lets it reach a cube's corner."""
    return math.sqrt(3) * body.max_speed


@inlined
def _apart(robot: int, other: int) -> Vector:
    """A normal for two robots on one spot, on which both teams agree."""
    return 1.0 if robot < other else -1.0, 0.0, 0.0
