"""Two short cuts through numba: for making a kernel, and for loading one."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from llvmlite.binding import parse_assembly
from numba import version_info
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import rtsys

# This reaches into numba, so any other release goes its own, slower, way.
_KNOWN_RELEASE = (0, 63) <= version_info.short <= (0, 68)
# How the names begin of a function that Python calls, and of the variable for its globals.
_ENTRY, _GLOBALS = "_ZN7cpython", "_ZN08NumbaEnv"


@contextmanager
def as_a_whole(context: Any) -> Iterator[None]:
    """Leave whatever Python cannot call for its caller to finish. Needs numba's compiler lock.

    numba optimises each function that a kernel calls and turns it into machine code, and then does
    both again for every caller further up. Only the topmost result ever runs.
    """
    context.refresh()  # Builds numba's runtime, which is nobody's part.
    codegen = context.codegen()
    usual = codegen._library_class
    codegen._library_class = _Library if _KNOWN_RELEASE else usual
    try:
        yield
    finally:
        codegen._library_class = usual


def load_without_compiler(cache: Any) -> None:
    """Spare a cached kernel the import of all that numba could compile, SciPy's BLAS included."""

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        import_module("numba.cpython.hashing")  # Defines symbols that sets and dicts refer to.
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    if _KNOWN_RELEASE:
        cache.load_overload = load


class _Library(JITCodeLibrary):
    _is_part = False

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        names = (function.name for function in self._final_module.functions)
        self._is_part = not any(name.startswith(_ENTRY) for name in names)
        super().finalize()

    def _optimize_final_module(self) -> None:
        if not self._is_part:
            passes, builder = self._codegen._module_pass_manager()
            passes.run(self._final_module, builder)

    def _finalize_final_module(self) -> None:
        if not self._is_part:
            return super()._finalize_final_module()
        # numba writes to these variables, so they need an address.
        names = (variable.name for variable in self._final_module.global_variables)
        lines = (f'@"{name}" = common global i64 0' for name in names if name.startswith(_GLOBALS))
        self._codegen._add_module(parse_assembly("\n".join(lines)))
        self._finalized = True
