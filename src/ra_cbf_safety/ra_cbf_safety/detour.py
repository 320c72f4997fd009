"""Steering round what is in the way, before the barriers have to brake for it.

A barrier alone stalls a robot that meets an obstacle head-on, and slows one that slides past.
Both cost a defender the ground that its promise rests on. So a blocked velocity target is first
turned, at its full speed, by the least angle that frees it.
"""

import math

import numpy as np

from ra_cbf_safety.bodies import Bodies, within_top_speeds
from ra_cbf_safety.scene import Scene, face
from ra_core.numerics.arrays import Floats, Indices
from ra_core.numerics.jit import compiled, inner
from ra_core.numerics.vectors import (
    Vector,
    add_scaled,
    cross,
    dot,
    load,
    norm,
    position,
    scale,
    subtract,
)

# How far a robot looks beyond its reaction distance, in its own radii.
_SIGHT = 3.0
# The angles that are tried, in rad.
_ANGLE_STEP = math.radians(3)
_ANGLES = 40
# A defender that an attacker is this near, in the sum of their radii, tries only so many. A wider
# turn would lead it out of a gap that it is guarding, and the barriers let it slide in instead.
_ENGAGED, _ANGLES_ENGAGED = 3.0, 12
# A robot keeps to the side that it is moving to unless another saves this many radians.
_LOYALTY = 0.6


@compiled
def detour(bodies: Bodies, scene: Scene) -> Floats:
    """The targets (R, n) at legal speeds, turned to pass parked robots and team-mates.

    Robots choose in turn, each knowing the choices so far, so that two never dodge each other.
    Ties go to the right. Opponents in play are not dodged: to meet them is the game.
    """
    chosen = within_top_speeds(bodies, scene.targets)
    nearby = np.empty(len(bodies), np.int64)
    for robot in range(len(bodies)):
        target = position(chosen, robot)
        if norm(target) == 0:
            continue
        obstacles = nearby[: _list_obstacles(bodies, scene, robot, nearby)]
        if not _passes(bodies, scene, chosen, robot, obstacles, target):
            velocity = _least_turn(bodies, scene, chosen, robot, obstacles)
            for axis in range(chosen.shape[1]):
                chosen[robot, axis] = velocity[axis]
    return chosen


@inner
def _horizon(bodies: Bodies, robot: int, other: int) -> float:
    """How many seconds ahead a robot looks for another."""
    body = bodies[robot]
    radius = (body.radius + bodies[other].radius) / 2
    return _SIGHT * radius / body.max_speed + body.reaction_time


@inner
def _list_obstacles(bodies: Bodies, scene: Scene, robot: int, found: Indices) -> int:
    """Put those that the robot could meet within its horizon in `found`, and count them."""
    count, body, here = 0, bodies[robot], position(scene.positions, robot)
    for other in range(len(bodies)):
        radius = body.radius + bodies[other].radius
        if other != robot and radius > 0 and (scene.ours[other] or scene.parked[other]):
            travel = (body.max_speed + bodies[other].max_speed) * _horizon(bodies, robot, other)
            if norm(subtract(position(scene.positions, other), here)) < 2 * radius + travel:
                found[count] = other
                count += 1
    return count


@inner
def _passes(
    bodies: Bodies, scene: Scene, chosen: Floats, robot: int, obstacles: Indices, velocity: Vector
) -> bool:
    """Whether `velocity` misses every obstacle, with room for the barriers to stay slack."""
    body = bodies[robot]
    for other in obstacles:
        offset = subtract(position(scene.positions, other), position(scene.positions, robot))
        relative = subtract(velocity, position(chosen, other))
        if dot(offset, relative) > 0:
            nearest = dot(offset, relative) / dot(relative, relative)
            miss = add_scaled(offset, -min(nearest, _horizon(bodies, robot, other)), relative)
            if norm(miss) < body.radius + bodies[other].radius + 2 * body.padding:
                return False
    return True


@inner
def _stays_inside(bodies: Bodies, scene: Scene, robot: int, velocity: Vector) -> bool:
    """Whether `velocity` meets no wall within the robot's horizon."""
    for wall in scene.walls:
        depth, outward = face(wall, position(scene.positions, robot))
        room = max(depth - bodies[robot].radius, 0.0)
        if dot(outward, velocity) * _horizon(bodies, robot, robot) > room:
            return False
    # These planes reach on beyond the corner that they fence off, so they are heeded only nearby.
    for row in range(scene.faces.shape[1]):
        room = max(scene.faces[robot, row, 3] - bodies[robot].radius, 0.0)
        closing = dot(load(scene.faces[robot, row], 0), velocity)
        if closing * _horizon(bodies, robot, robot) / _SIGHT > room:
            return False
    return True


@inner
def _engaged(bodies: Bodies, scene: Scene, robot: int) -> bool:
    """Whether an attacker in play is near. Attackers come after defenders in every array."""
    here = position(scene.positions, robot)
    for other in range(robot + 1, len(bodies)):
        near = _ENGAGED * (bodies[robot].radius + bodies[other].radius)
        in_play = not scene.ours[other] and not scene.parked[other]
        if in_play and norm(subtract(position(scene.positions, other), here)) < near:
            return True
    return False


@inner
def _least_turn(
    bodies: Bodies, scene: Scene, chosen: Floats, robot: int, obstacles: Indices
) -> Vector:
    """The free velocity nearest to the robot's target; the target itself if none is free."""
    target, speed = position(chosen, robot), norm(position(chosen, robot))
    right = cross(target, (0.0, 0.0, 1.0))
    right = scale(speed / norm(right), right) if norm(right) > 0 else (target[2], 0.0, 0.0)
    above = scale(1 / speed, cross(right, target))
    drift = scale(1 / (speed * bodies[robot].max_speed), position(scene.velocities, robot))

    best, least_cost = target, math.inf
    angles = _ANGLES_ENGAGED if _engaged(bodies, scene, robot) else _ANGLES
    sides = 2 if chosen.shape[1] == 2 else 8
    for index in range(sides):
        around = 2 * math.pi * index / sides
        side = add_scaled(scale(math.cos(around), right), math.sin(around), above)
        for step in range(1, angles + 1):
            angle = step * _ANGLE_STEP
            cost = angle - _LOYALTY * dot(side, drift)
            if cost > least_cost - _ANGLE_STEP / 2:
                break
            velocity = add_scaled(scale(math.cos(angle), target), math.sin(angle), side)
            free = _passes(bodies, scene, chosen, robot, obstacles, velocity)
            if free and _stays_inside(bodies, scene, robot, velocity):
                best, least_cost = velocity, cost
    return best
