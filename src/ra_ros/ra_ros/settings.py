"""Parameter values as people type them."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

from ra_core.errors import InputError

Value = TypeVar("Value", bool, int, float, str, list[str])


def coerce(name: str, value: Any, default: Value, choices: Sequence[str] = ()) -> Value:
    """Return `value` in the type of `default`: ROS itself refuses 50 where it expects 50.0.

    Raises:
        InputError: Names the parameter, and what it must be.
    """
    result: Any
    if isinstance(default, bool):
        result, wanted = (value if isinstance(value, bool) else None), "true or false"
    elif isinstance(default, int | float):
        result, wanted = _number(value, type(default)), "a number that is not negative"
        wanted = wanted.replace("a ", "a whole ", 1) if isinstance(default, int) else wanted
    elif isinstance(default, list):
        result = [str(each) for each in (value if isinstance(value, list) else [value])]
    elif choices:
        result, wanted = (value if value in choices else None), " or ".join(choices)
    else:
        result = str(value)
    if result is None:
        raise InputError(f"parameter {name} must be {wanted}, not {value!r}")
    return result  # type: ignore[no-any-return]


def _number(value: Any, kind: type) -> Any:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    if isinstance(value, bool) or not 0 <= number < math.inf or kind(number) != number:
        return None
    return kind(value if isinstance(value, int) else number)
