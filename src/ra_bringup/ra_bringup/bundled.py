"""The scenarios that ship with the package."""

import os
from pathlib import Path

from ra_core.errors import ScenarioError

FOLDER = Path(__file__).parent / "scenarios"
TEMPLATE = Path(__file__).parent / "template.yaml"


def scenario_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def scenario_path(name_or_path: str | os.PathLike[str]) -> Path:
    """The file at that path, or else the bundled scenario of that name.

    Raises:
        ScenarioError: There is neither.
    """
    path, name = Path(name_or_path).expanduser(), str(name_or_path).lower()
    if name in scenario_names() and not path.is_file():
        return FOLDER / f"{name}.yaml"
    if not os.path.lexists(path):
        bundled = ", ".join(scenario_names())
        hint = f"; did you mean {path}.yaml?" if os.path.lexists(f"{path}.yaml") else ""
        raise ScenarioError(f"{path}: no such file, nor a bundled scenario ({bundled}){hint}")
    return path
