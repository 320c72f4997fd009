"""The margins of a game between real robots. docs/promise.md explains each term.

A defender that falls ε metres behind the paper's point defends at least as well as a point whose
capture radius is ε shorter. So every way of losing ground is priced in metres of radius.
"""

import math

import numpy as np

from ra_core.geometry.arena import Arena
from ra_core.geometry.shapes import Inset as Inset
from ra_core.numerics.arrays import lengths
from ra_core.numerics.rows import lift
from ra_core.rules.margins import RESOLUTION, Bulk, Margins
from ra_core.scenario import Robot, Scenario
from ra_core.scenario.models import LATENCY, DifferentialDrive

# Rounds of alternating projection. Stopping early can only overstate a distance.
_ROUNDS = 30
# As a share of the domain's size, so that in a tiny arena attackers do not arrive from afar.
_MOST_SLACK = 0.01
_SAME = 1e-9


def robot_margins(scenario: Scenario) -> Margins:
    """Derive the margins from each robot's model, for any game with dynamics."""
    defenders, attackers = scenario.defenders, scenario.attackers
    noise = max((attacker.model.position_noise for attacker in attackers), default=0.0)
    widest = max((robot.model.keep_out for robot in scenario.robots), default=0.0)
    latency = max((attacker.model.latency for attacker in attackers), default=0.0)
    steering = [
        d.max_speed * max(d.model.latency, latency) + d.model.position_noise + noise
        for d in defenders
    ]
    # The fastest attacker of each model stands for all, so that swarms do not cost N x M.
    rivals = list({a.model: a for a in sorted(attackers, key=lambda a: a.max_speed)}.values())
    shares = {(a.max_speed, a.speed_share) for a in attackers}
    reserve = [
        _reserve(defender, rivals, widest) + _speed_loss(defender, shares, scenario.size)
        for defender in defenders
    ]
    arrival = _arrival_tolerance(scenario)
    clearance = arrival + noise + RESOLUTION * scenario.size
    stopping = (r.model.braking_distance(r.max_speed) / r.max_speed for r in scenario.robots)
    look_ahead = max(stopping, default=LATENCY)
    return Margins(
        np.array(steering), np.array(reserve), clearance, arrival, look_ahead, _bulk(scenario)
    )


def _bulk(scenario: Scenario) -> Bulk:
    ours, theirs = ([r.model for r in team] for team in (scenario.defenders, scenario.attackers))
    slim = (min(model.safety_radius, model.body_radius) - model.position_noise for model in theirs)
    return Bulk(
        defenders=max((model.keep_out for model in ours), default=0.0),
        attackers=max((model.keep_out for model in theirs), default=0.0),
        slimmest=max(min(slim, default=0.0), 0.0),
        cornering=max(map(_cornering_loss, scenario.defenders), default=0.0),
    )


def _cornering_loss(robot: Robot) -> float:
    """Per radian. A robot without wheels at worst stops at a right angle."""
    return _wheels_loss(robot) or robot.model.braking_distance(robot.max_speed) / (math.pi / 2)


def _wheels_loss(robot: Robot) -> float:
    """The ground b lost per radian: the half track, or more if the turn rate is limited."""
    drive = robot.model.drive
    if not isinstance(drive, DifferentialDrive):
        return 0.0
    return max(drive.half_track, robot.model.reached_speed(robot.max_speed) / drive.max_turn_rate)


def _speed_loss(defender: Robot, attackers: set[tuple[float, float]], size: float) -> float:
    """The ground lost across the arena by falling further short of `max_speed` than an attacker.

    If that makes it the slower one, no radius is enough.
    """
    loss, share = 0.0, defender.speed_share
    for speed, theirs in attackers:
        if theirs > share + _SAME:
            if defender.max_speed * share < speed * theirs and speed <= defender.max_speed:
                return defender.capture_radius
            loss = max(loss, (1 - share / theirs) * size)
    return loss


def _reserve(defender: Robot, rivals: list[Robot], obstacle_radius: float) -> float:
    if defender.capture_radius <= _held_off(defender, rivals):
        return defender.capture_radius
    starting = _starting_loss(defender, rivals)
    return starting + _turning_loss(defender) + _detour_loss(defender, obstacle_radius)


def _starting_loss(defender: Robot, rivals: list[Robot]) -> float:
    """The ground lost in reaching top speed, which is as much as it takes to brake from it.

    An attacker that starts as slowly gives that back, which pays for the far side of a detour.
    Against a nimbler one the difference is added.
    """
    own = defender.model.braking_distance(defender.max_speed)
    theirs = (rival.model.braking_distance(defender.max_speed) for rival in rivals)
    return own + max(own - min(theirs, default=own), 0.0)


def _turning_loss(robot: Robot) -> float:
    """The ground lost in the quarter turn that a differential drive needs at worst.

    With the look-ahead l the loss is  b π/2 + l (1 - ln 2).
    """
    drive = robot.model.drive
    if not isinstance(drive, DifferentialDrive):
        return 0.0
    return _wheels_loss(robot) * math.pi / 2 + drive.look_ahead * (1 - math.log(2))


def _detour_loss(robot: Robot, obstacle_radius: float) -> float:
    """The ground lost in going round a robot that it has just captured, squarely in its way.

    A disc of radius R at the distance r is passed by turning through φ = asin(R / r), and the way
    is  r cos φ + R φ - r  longer. Wheels also pay for turning back.
    """
    distance, radius = robot.capture_radius, robot.model.keep_out + obstacle_radius
    angle = math.asin(min(radius / distance, 1.0))
    return distance * (math.cos(angle) - 1) + (radius + _wheels_loss(robot)) * angle


def _held_off(defender: Robot, rivals: list[Robot]) -> float:
    """The distance at which a defender's own filter keeps it behind a fleeing attacker.

    A capture radius no longer than this may never close, so it earns no promise.
    """
    return max(
        (
            defender.model.keep_out
            + attacker.model.keep_out
            + defender.model.braking_distance(attacker.max_speed)
            for attacker in rivals
        ),
        default=0.0,
    )


def _arrival_tolerance(scenario: Scenario) -> float:
    """How near the target counts as in it.

    Next to nothing, if attackers can drive into the target. But their filter holds their bodies
    off the walls, and no robot can be relied on to hit a point, so a flat or wall-hugging target
    is reached by coming as near as they can.
    """
    rounding = RESOLUTION * scenario.size
    solvable = scenario.domain.compiled and scenario.target.compiled
    if not scenario.attackers or (scenario.arena.plain and not solvable):
        return rounding
    slack = max(a.max_speed * a.model.latency + a.model.position_noise for a in scenario.attackers)
    slack = min(slack, _MOST_SLACK * scenario.size)
    keep_out = max(a.model.keep_out for a in scenario.attackers)
    if not scenario.arena.plain:
        return _gap_among_walls(scenario.arena, keep_out) + slack
    room = Inset(scenario.domain, keep_out)
    if not room.meets(room):
        return room.distance + slack
    if Inset(scenario.target, slack).meets(room):
        return rounding
    nearest = scenario.target.project(np.mean(room.bounds, axis=0))
    for _ in range(_ROUNDS):
        nearest = scenario.target.project(room.project(nearest))
    return float(np.linalg.norm(room.project(nearest) - nearest)) + slack


def _gap_among_walls(arena: Arena, keep_out: float) -> float:
    """How near to the target a body can come that keeps its distance; 0 if nowhere near."""
    from ra_core.geometry.rim import aims

    points, (bottom, top) = lift(aims(arena)), arena.heights(keep_out)
    level = np.column_stack([points[:, :2], points[:, 2].clip(bottom, top)])
    nearest = arena.room(keep_out).nearest(level)
    gaps = lengths(nearest - points)
    gaps = gaps[(gaps <= 2 * keep_out) & arena.space.sees(nearest, points)]
    return float(gaps.min()) if len(gaps) else 0.0
