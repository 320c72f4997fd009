"""Users' own attacks, allocators and defences, given as callables or named as `module:object`."""

import inspect
import re
import sys
import sysconfig
import traceback
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from pkgutil import resolve_name
from typing import Any

import numpy as np

from ra_core.errors import InputError, RunError
from ra_core.numerics.arrays import Flags, Floats
from ra_core.scenario import Robot
from ra_core.scenario.state import State

Strategy = Callable[[State], Any]
Choice = str | Callable[..., Any]

# The top-level packages of the plug-ins that were named so far.
_named_packages: set[str] = set()
_MOST_LINES = 12


def build(kind: str, choice: Choice, built_in: Mapping[str, Any], **offered: Any) -> Strategy:
    """Turn a choice of strategy into a function of the state.

    A callable whose first parameter is named `scenario` is a factory. It is called once a game,
    with those of the `offered` arguments that it names. Any other callable is the strategy itself.

    Raises:
        InputError: There is no such strategy.
    """
    found = _look_up(kind, choice, built_in) if isinstance(choice, str) else choice
    parameters = _parameters(found)
    if parameters[:1] == ["scenario"]:
        found = found(**{name: offered[name] for name in parameters if name in offered})
    elif inspect.isclass(found):
        raise InputError(f"the {kind} {choice!r} is a class, so it must take `scenario` first")
    if not callable(found):
        raise InputError(f"the {kind} {choice!r} is not callable")
    return found


def takes(kind: str, name: str, argument: str) -> bool:
    """Whether the plug-in `module:object` is a factory that asks for this argument.

    Raises:
        InputError: It cannot be loaded.
    """
    parameters = _parameters(_look_up(kind, name, {}))
    return parameters[:1] == ["scenario"] and argument in parameters


def own_lines(error: BaseException) -> str:
    """The part of a traceback that lies in a plug-in's code, after a line break; else nothing."""
    libraries = ("<", *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))
    frames, entered = [], False
    for frame, line in traceback.walk_tb(error.__traceback__):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        named = package in _named_packages
        foreign = package.startswith("ra_") or frame.f_code.co_filename.startswith(libraries)
        entered |= named
        if named or (entered and not foreign):
            frames.append((frame, line))
    shown = traceback.StackSummary.extract(iter(frames[-_MOST_LINES:]))
    return "".join(f"\n  {f.filename}, line {f.lineno}, in {f.name}\n    {f.line}" for f in shown)


def checked_velocities(
    kind: str, returned: Any, robots: Sequence[Robot], in_play: Flags, shape: tuple[int, ...]
) -> Floats:
    """What a strategy returned, as an array.

    Raises:
        RunError: It is not one velocity per robot, finite for those in play.
    """
    try:
        velocities = np.asarray(returned, dtype=float)
    except (TypeError, ValueError):
        raise RunError(f"the {kind} returned {returned!r}, not velocities {shape}") from None
    if velocities.shape != shape:
        raise RunError(f"the {kind} returned an array of shape {velocities.shape}, not {shape}")
    if not np.isfinite(velocities).all():
        for index in np.flatnonzero(in_play & ~np.isfinite(velocities).all(axis=1)).tolist():
            raise RunError(f"the {kind}'s velocity for {robots[index].name} is not finite")
    return velocities


def _look_up(kind: str, name: str, built_in: Mapping[str, Any]) -> Any:
    if name in built_in:
        return built_in[name]
    if ":" not in name:
        near = "".join(f" Did you mean {n!r}?" for n in get_close_matches(name, built_in, n=1))
        options = ", ".join([*built_in, "module:object"])
        raise InputError(f"there is no {kind} {name!r}; the choices are {options}.{near}")
    if not name.startswith(("ra_core.", "ra_lab.")):
        _named_packages.add(re.split(r"[.:]", name)[0])
    try:
        return resolve_name(name)
    except Exception as error:  # Importing runs the user's module, which may raise anything.
        cause = f"{type(error).__name__}: {error}"
        if file := getattr(sys.modules.get(name.partition(":")[0]), "__file__", None):
            cause += f" (that module is {file})"
        raise InputError(
            f"the {kind} {name!r} cannot be loaded: {cause}{own_lines(error)}"
        ) from error


def _parameters(function: Any) -> list[str]:
    try:
        return list(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return []
