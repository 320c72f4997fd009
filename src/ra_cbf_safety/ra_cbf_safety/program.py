"""The filter's quadratic program: the safe velocities nearest to the targets.

    minimise  Σ |u - target|²   subject to the barriers, and each |component of u| <= top speed

It falls apart into groups of team-mates that a barrier ties together. Only a group whose targets
break a barrier goes to the solver, DAQP, so the work grows with the crowding and not the team.
"""

from typing import NamedTuple

import daqp
import numpy as np

from ra_cbf_safety.barriers import FIXED, Barriers
from ra_core.numerics.arrays import Flags, Floats, Indices
from ra_core.numerics.jit import compiled, inner
from ra_core.numerics.vectors import dot, position

_TOLERANCE = 1e-10


class Program(NamedTuple):
    """The dense program of the G robots `members`:  matrix u <= bounds, for u (G n,)."""

    members: Indices
    matrix: Floats
    bounds: Floats


def nearest_safe(barriers: Barriers, targets: Floats, speeds: Floats) -> tuple[Floats, Flags]:
    """Solve the program for targets (R, n) within their top speeds (R,).

    Returns:
        The velocities (R, n), and the robots (R,) that stop because there is no solution. Those
        are the ones wedged inside their radii, or a whole group if the solver still fails.
    """
    velocities, blocked = targets.copy(), np.zeros(len(targets), dtype=bool)
    groups, troubled = _group(barriers, targets)
    for group in troubled:
        program = dense_program(barriers, groups == group, targets.shape[1])
        members = program.members
        solution = solve(program, targets[members], speeds[members])
        if solution is None:
            blocked[members] = _intruding(barriers, len(targets))[members]
            no_closer = program._replace(bounds=np.maximum(program.bounds, 0.0))
            solution = solve(no_closer, targets[members], speeds[members] * ~blocked[members])
        if solution is None:
            blocked[members] = True
        velocities[members] = 0.0 if solution is None else solution
    velocities[blocked] = 0.0
    return velocities, blocked


def solve(program: Program, targets: Floats, speeds: Floats) -> Floats | None:
    """The members' velocities (G, n), or None if DAQP finds none."""
    most = speeds.repeat(targets.shape[1])
    upper = np.concatenate([most, program.bounds])
    lower = np.concatenate([-most, np.full(len(program.bounds), -np.inf)])
    solution, _, status, _ = daqp.solve(
        np.eye(targets.size), -targets.ravel(), program.matrix, upper, lower, primal_tol=_TOLERANCE
    )
    solved = status == 1 and np.isfinite(solution).all()
    return np.reshape(solution, targets.shape) if solved else None


@compiled
def dense_program(barriers: Barriers, chosen: Flags, dimension: int) -> Program:
    """The program of the `chosen` robots (R,), which no barrier may tie to any other."""
    rows = np.flatnonzero(chosen[barriers.robots])
    column = (np.cumsum(chosen) - 1) * dimension
    matrix = np.zeros((len(rows), chosen.sum() * dimension))
    for index, row in enumerate(rows):
        robot, mate = barriers.robots[row], barriers.mates[row]
        for axis in range(dimension):
            matrix[index, column[robot] + axis] = barriers.normals[row, axis]
            if mate != FIXED:
                matrix[index, column[mate] + axis] = -barriers.normals[row, axis]
    return Program(np.flatnonzero(chosen), matrix, barriers.bounds[rows])


def _intruding(barriers: Barriers, count: int) -> Flags:
    """Which robots (R,) are past the padding of a wall or of another robot."""
    inside = barriers.limits < 0
    return np.isin(np.arange(count), [barriers.robots[inside], barriers.mates[inside]])


@compiled
def _group(barriers: Barriers, targets: Floats) -> tuple[Indices, Indices]:
    """Each robot's group (R,), by union-find, and the groups whose targets break a barrier."""
    groups = np.arange(len(targets))
    for row, mate in enumerate(barriers.mates):
        if mate != FIXED:
            groups[_root(groups, barriers.robots[row])] = _root(groups, mate)
    for robot in range(len(groups)):
        groups[robot] = _root(groups, robot)

    troubled = np.zeros(len(groups), np.bool_)
    for row, mate in enumerate(barriers.mates):
        robot, normal = barriers.robots[row], position(barriers.normals, row)
        closing = dot(normal, position(targets, robot))
        if mate != FIXED:
            closing -= dot(normal, position(targets, mate))
        troubled[groups[robot]] |= closing > barriers.bounds[row]
    return groups, np.flatnonzero(troubled)


@inner
def _root(parents: Indices, robot: int) -> int:
    while parents[robot] != robot:
        robot = parents[robot]
    return robot
