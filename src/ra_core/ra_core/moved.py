"""Keeps the released import paths working, now that the modules lie in layers."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_NOW_IN = {
    "numerics": "arrays jit rotations rows vectors",
    "geometry": "shapes",
    "scenario": "models state",
    "solver": "srs",
    "rules": "encounters margins motion plugins referee result robot_margins world",
    "defence": "allocation coalitions controller coordination",
    "convex": "solver.cutting solver.kernels solver.newton solver.polyhedron solver.program "
    "solver.search solver.solution",
}
_NEW_PATH = {"ra_core.scenario_file": "ra_core.scenario.file"} | {
    f"ra_core.{old}": f"ra_core.{package}.{old.rpartition('.')[2]}"
    for package, modules in _NOW_IN.items()
    for old in modules.split()
}


class OldPaths:
    """An importer that answers a released path with the very module at the new one."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for old, new in _NEW_PATH.items() if name.startswith("ra_core.") else ():
            if name == old or name.startswith(old + "."):
                return ModuleSpec(name, self, loader_state=new + name.removeprefix(old))  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """The default will do, as it is replaced at once."""

    def exec_module(self, module: Any) -> None:
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def forwarding(module: str, **homes: str) -> Callable[[str], Any]:
    """A module's `__getattr__` for names that it once held, given the module of each today."""

    def attribute(name: str) -> Any:
        if name in homes:
            return getattr(import_module(homes[name]), name)
        if f"{module}.{name}" in _NEW_PATH:
            return import_module(f"{module}.{name}")
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return attribute
