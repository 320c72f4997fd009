"""How this project compiles with numba."""

import gc
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import types

from ra_core.numerics.linking import as_a_whole, load_without_compiler
from ra_core.numerics.notice import before_compiling, say_compiling

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds only: NaN and infinity keep their meaning.
_OPTIONS = dict[str, Any](
    nogil=True, error_model="numpy", fastmath={"contract"}, no_cfunc_wrapper=True
)
_LEAN: dict[str, Any] = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True}

_locks: list[Path] = []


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
    return _lean(function)


def inlined(function: Function) -> Function:
    """An `inner` function that is pasted into its callers."""
    return _lean(function, forceinline=True)


def reads(element: Any, ndim: int) -> Any:
    """The type of an argument that is only read: any array of these elements will do."""
    return types.Array(element, ndim, "A", readonly=True)


def _lean(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(**_LEAN, **options)(function)
    if dispatcher is not function:
        # numba would compile it anew for each constant that it is called with.
        compile_ = dispatcher.compile
        dispatcher.compile = lambda signature: compile_(tuple(map(types.unliteral, signature)))
    return cast(Function, dispatcher)


def _cached(function: Function, signature: tuple[Any, ...] | None = None) -> Function:
    source = Path(function.__code__.co_filename)
    # numba would notice a change in the function's own file, but not in those that it calls.
    function.__qualname__ += "_" + _checksum(source.parent)
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    if dispatcher is not function:  # It is, under NUMBA_DISABLE_JIT.
        dispatcher._compiler.compile = partial(_build, dispatcher, dispatcher._compiler.compile)
        # With nowhere to write, neither the install nor the user's cache, each process compiles.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
            load_without_compiler(dispatcher._cache)
            cached = Path(dispatcher.stats.cache_path).glob(f"*{function.__qualname__}-*.nbc")
            if not any(cached):
                dispatcher.compile = _one_at_a_time(source, dispatcher.compile)
        if signature is not None:
            dispatcher.compile(signature)
            dispatcher.disable_compile()
    return cast(Function, dispatcher)


def _build(dispatcher: Any, compile_: Callable[..., Any], *signature: Any) -> Any:
    """Make what the cache lacks."""
    say_compiling()
    collecting = gc.isenabled()
    gc.disable()  # The compiler makes millions of objects, and keeps most.
    try:
        with as_a_whole(dispatcher.targetctx):
            return compile_(*signature)
    finally:
        if collecting:
            gc.enable()


def _one_at_a_time(source: Path, compile_: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Of nodes that start together, one compiles and the others wait and load what it cached."""

    def locked(signature: Any) -> Any:
        while before_compiling:
            before_compiling.pop()()
        if _locks or sys.platform == "win32":
            return compile_(signature)
        import fcntl

        with source.open() as file:
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)
            _locks.append(source)
            try:
                return compile_(signature)
            finally:
                _locks.pop()

    return locked


@cache
def _checksum(folder: Path) -> str:
    names = "jit.py", "linking.py", "rows.py", "vectors.py"
    shared = [Path(__file__).with_name(name) for name in names]
    sources = b"".join(path.read_bytes() for path in [*shared, *sorted(folder.glob("*.py"))])
    return f"{zlib.crc32(sources):08x}"
