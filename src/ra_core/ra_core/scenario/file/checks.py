"""What must hold between a scenario's fields for it to be a game."""

import numpy as np

from ra_core.geometry.shapes import Polytope, Shape
from ra_core.numerics.arrays import Floats, lengths
from ra_core.scenario.file.problem import Field, Problem
from ra_core.scenario.setting import Setting

# Nearer than this share of the domain's size counts as on a wall, or as just touching.
_TOLERANCE = 1e-9


def check_game(scenario: Setting) -> Setting:
    """Return the scenario if it can be played.

    Raises:
        Problem: For the first rule that it breaks.
    """
    check_premises(scenario)
    _check_names(scenario)
    _check_starts(scenario)
    _check_capture_radii(scenario)
    return scenario


def check_premises(scenario: Setting) -> None:
    """The rules without which the method's guarantee would be false. Raises `Problem`."""
    for field, shape in scenario_shapes(scenario):
        _check_bounded(field, shape)
    _check_dimensions(scenario)
    _check_arena(scenario)
    _check_speeds(scenario)


def scenario_shapes(scenario: Setting) -> list[tuple[Field, Shape]]:
    obstacles = ((("obstacles", place), shape) for place, shape in enumerate(scenario.obstacles))
    return [(("domain",), scenario.domain), *obstacles, (("target",), scenario.target)]


def _check_bounded(field: Field, shape: Shape) -> None:
    try:
        low, high = shape.bounds
    except ValueError as error:
        raise Problem(str(error), *field) from None
    if shape.convex and ((low > high).any() or not _meet(shape, shape)):
        raise Problem("this shape is empty: its parts share no point", *field)


def _check_dimensions(scenario: Setting) -> None:
    dimension = scenario.dimension
    clash = f"but the domain is {dimension}D: dimensions cannot be mixed"
    for field, shape in scenario_shapes(scenario):
        if shape.dimension != dimension:
            raise Problem(f"is {shape.dimension}D, {clash}{_height_hint(shape, scenario)}", *field)
    for index, robot in enumerate(scenario.robots):
        if len(robot.position) != dimension:
            cause = f"{robot.name} starts in {len(robot.position)}D, {clash}"
            raise Problem(cause, *robot_field(scenario, index), "position")
        if robot.model.dimension not in (None, dimension):
            cause = f"{robot.model.name} moves in {robot.model.dimension}D, {clash}"
            raise Problem(cause, *robot_field(scenario, index), "model")


def _height_hint(shape: Shape, scenario: Setting) -> str:
    flat = min(shape, scenario.domain, key=lambda each: each.dimension)
    return (
        "; `z: [low, high]` makes a `polygon`, a `map` or a `geo` 3D" if hasattr(flat, "z") else ""
    )


def _check_names(scenario: Setting) -> None:
    first: dict[str, int] = {}
    for index, robot in enumerate(scenario.robots):
        if first.setdefault(robot.name, index) != index:
            team, place = robot_field(scenario, first[robot.name])
            cause = f"the name {robot.name!r} is repeated; {team}[{place}] has it too"
            raise Problem(cause, *robot_field(scenario, index), "name")


def _check_arena(scenario: Setting) -> None:
    domain = scenario.domain
    low, high = domain.bounds
    thickness = domain.depth(_middle(domain)) if isinstance(domain, Polytope) else min(high - low)
    if thickness <= _slack(scenario):
        raise Problem("is flat, which leaves no room to move; only a target may be", "domain")
    if not any(_meet(part, scenario.arena.enclosure) for part in scenario.target.parts):
        raise Problem("lies outside the domain, where no attacker can reach it", "target")


def _check_starts(scenario: Setting) -> None:
    robots, starts, slack = scenario.robots, scenario.starts, _slack(scenario)
    if not robots:
        return
    for index in np.flatnonzero(~scenario.arena.contains(starts, slack)).tolist():
        robot = robots[index]
        cause = f"{robot.name} starts {_where(scenario, starts[index])}, at {list(robot.position)}"
        raise Problem(cause, *robot_field(scenario, index), "position")
    radii = np.array([robot.model.safety_radius for robot in robots])
    if pair := _overlapping_pair(starts, radii - slack):
        first, second = sorted(pair)
        cause = (
            f"{robots[second].name} overlaps {robots[first].name}: they start "
            f"{lengths(starts[first] - starts[second]):.4g} m apart, and their safety radii "
            f"need {radii[first] + radii[second]:g} m"
        )
        raise Problem(cause, *robot_field(scenario, second), "position")


def _where(scenario: Setting, point: Floats) -> str:
    """Of a point that is not free."""
    if not scenario.arena.enclosure.contains(point, _slack(scenario)):
        return "outside the domain"
    if not scenario.domain.contains(point, _slack(scenario)):
        return "inside a wall or outside the domain"
    holders = (i for i, each in enumerate(scenario.obstacles) if each.contains(point))
    return "inside a wall" + next((f", obstacles[{place}]" for place in holders), "")


def _check_speeds(scenario: Setting) -> None:
    for index, robot in enumerate(scenario.robots):
        if not 0 < robot.max_speed < np.inf:
            cause = f"must be positive and finite, not {robot.max_speed}"
        elif robot.max_speed > robot.model.max_speed:
            cause = (
                f"{robot.max_speed} m/s is above the limit of {robot.name}'s model, "
                f"{robot.model.name}: {robot.model.max_speed} m/s"
            )
        else:
            continue
        raise Problem(cause, *robot_field(scenario, index), "max_speed")


def _check_capture_radii(scenario: Setting) -> None:
    if not scenario.attackers:
        return
    widest = max(scenario.attackers, key=lambda attacker: attacker.model.safety_radius)
    for index, defender in enumerate(scenario.defenders):
        apart = defender.model.safety_radius + widest.model.safety_radius
        if apart > 0 and defender.capture_radius <= apart:
            cause = (
                f"{defender.capture_radius:g} m is unreachable: their safety radii keep "
                f"{defender.name} and {widest.name} {apart:g} m apart, so it must be larger"
            )
            raise Problem(cause, "defenders", index, "capture_radius")


def _overlapping_pair(centres: Floats, radii: Floats) -> tuple[int, int] | None:
    """Two balls that overlap, by a sweep along the axis on which they are most spread out."""
    along = centres[:, np.argmax(centres.std(axis=0))]
    order = np.argsort(along)
    for shift in range(1, len(order)):
        left, right = order[:-shift], order[shift:]
        if (along[right] - along[left]).min() >= 2 * radii.max():
            break
        overlap = lengths(centres[right] - centres[left]) < radii[left] + radii[right]
        if overlap.any():
            return int(left[overlap][0]), int(right[overlap][0])
    return None


def _meet(shape: Shape, other: Shape) -> bool:
    """`Shape.meets`, without starting the solver when the middle of `shape` settles it."""
    if shape.compiled and other.compiled:
        middle = _middle(shape)
        if shape.contains(middle) and other.contains(middle):
            return True
    return shape.meets(other)


def _middle(shape: Shape) -> Floats:
    return np.mean(shape.vertices if isinstance(shape, Polytope) else shape.bounds, axis=0)


def _slack(scenario: Setting) -> float:
    """The tolerance in metres. Far from the origin, as in UTM, rounding adds to it."""
    return _TOLERANCE * scenario.size + 4 * float(np.spacing(np.abs(scenario.domain.bounds).max()))


def robot_field(scenario: Setting, robot: int) -> Field:
    defenders = len(scenario.defenders)
    return ("defenders", robot) if robot < defenders else ("attackers", robot - defenders)
