"""How this project compiles with numba."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import types

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds only: NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and cache the machine code on disk."""
    return _cached(function)


def compiled_for(*argument_types: Any) -> Callable[[Function], Function]:
    """Like `compiled`, but at import and once, so that no array layout stalls a game later."""
    return lambda function: _cached(function, argument_types)


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that allocates nothing.

    Leaving out the reference counts of its array arguments is what makes small calls cheap.
    """
    lean = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**lean, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """An `inner` function that is pasted into its callers."""
    lean = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, **lean, **_OPTIONS)(function))


def reads(element: Any, ndim: int) -> Any:
    """The type of an argument that is only read: any array of these elements will do."""
    return types.Array(element, ndim, "A", readonly=True)


def _cached(function: Function, *signature: Any) -> Function:
    # numba would notice a change in the function's own file, but not in those that it calls.
    function.__qualname__ += "_" + _checksum(Path(function.__code__.co_filename).parent)
    try:
        return cast(Function, numba.njit(*signature, cache=True, **_OPTIONS)(function))
    except RuntimeError as error:
        if "cannot cache" not in str(error):
            raise
    # Neither the install nor the user's cache folder can be written to.
    return cast(Function, numba.njit(*signature, **_OPTIONS)(function))


@cache
def _checksum(folder: Path) -> str:
    shared = [Path(__file__).with_name(name) for name in ("jit.py", "rows.py", "vectors.py")]
    sources = b"".join(path.read_bytes() for path in [*shared, *sorted(folder.glob("*.py"))])
    return f"{zlib.crc32(sources):08x}"
