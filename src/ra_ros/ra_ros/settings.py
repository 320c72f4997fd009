"""Parameter values as people type them."""

import difflib
import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from ra_core.errors import InputError

Value = TypeVar("Value", bool, int, float, str, list[str])

# Those of all nodes. One file serves them all, so no node can tell a stray name by its own alone.
PARAMETERS = {
    *("scenario", "lockstep", "patience", "use_sim_time"),
    *("robots", "odom_topic", "cmd_vel_topic", "stamped", "odom_origin", "twist_frame"),
    *("driver", "pose_source", "command_frame", "tf_topic", "robot_frame", "world_frame"),
    *("time_source", "rate", "odometry_timeout", "wait_for", "start_timeout", "result_file"),
    *("allocator", "allocation_rate", "time_budget", "defence", "attack", "seed"),
    *("hold", "games", "console"),
    *("team", "target_timeout", "check_motion", "guard"),
    *("sim", "speed", "gui", "teams", "socket", "noise", "wind", "folder", "file"),
    *("subject", "reach"),
}


def refuse_misspellings(names: Iterable[str]) -> None:
    """Raise InputError for a name that is nearly one of ours, which ROS would silently ignore.

    Any other may be meant for someone else's node.
    """
    for name in {each.partition(".")[0] for each in names} - PARAMETERS:
        for nearest in difflib.get_close_matches(name.lower(), PARAMETERS, n=1, cutoff=0.85):
            raise InputError(f"there is no parameter {name}; did you mean {nearest}?")


def coerce(name: str, value: Any, default: Value, choices: Sequence[str] = ()) -> Value:
    """Return `value` in the type of `default`: ROS itself refuses 50 where it expects 50.0.

    Raises:
        InputError: Names the parameter, and what it must be.
    """
    result, wanted = _convert(value, default, choices)
    if result is None:
        raise InputError(f"parameter {name} must be {wanted}, not {value!r}")
    return result


def _convert(value: Any, default: Any, choices: Sequence[str]) -> tuple[Any, str]:
    """The converted value or None, and what it takes."""
    if isinstance(default, bool):
        return value if isinstance(value, bool) else None, "true or false"
    if isinstance(default, int):
        return _number(value, int), "a whole number that is not negative"
    if isinstance(default, float):
        return _number(value, float), "a number that is not negative"
    if isinstance(default, list):
        return [str(each) for each in (value if isinstance(value, list) else [value])], "names"
    if choices:
        return value if value in choices else None, " or ".join(choices)
    return str(value), "text"


def _number(value: Any, kind: type) -> Any:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    if isinstance(value, bool) or not 0 <= number < math.inf or kind(number) != number:
        return None
    return kind(value if isinstance(value, int) else number)
