"""A game's setting, and the ways to get one that is checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

from ra_core.errors import InputError
from ra_core.scenario.setting import FORMAT_VERSION, Robot, Setting

__all__ = [
    "FORMAT_VERSION",
    "Robot",
    "Scenario",
    "load_scenario",
    "parse_scenario",
    "require_scenario",
]


@dataclass(frozen=True)
class Scenario(Setting):
    """The domain, the target and both teams.

    `from_dict` and `load_scenario` check their input. The constructor does not, but `analyze`,
    `play` and `Controller` refuse a scenario on which the method does not hold.
    """

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> Scenario:
        """Build a scenario from what a scenario file holds.

        Raises:
            ScenarioError: Names the field and the cause.
        """
        return parse_scenario(mapping)


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a YAML or JSON scenario.

    Raises:
        ScenarioError: Names the file, the line, the field and the cause.
    """
    from ra_core.scenario.file import from_file

    return from_file(Scenario, path)


def parse_scenario(mapping: Mapping[str, Any], source: str = "scenario") -> Scenario:
    """Check what a scenario file would hold. Tuples, numpy values and `Shape`s are welcome too.

    Raises:
        ScenarioError: Names `source`, the field and the cause.
    """
    from ra_core.scenario.file import from_mapping

    return from_mapping(Scenario, mapping, source)


def require_scenario(given: object) -> None:
    """Refuse what is no scenario, or one made by hand on which the method does not hold.

    Raises:
        InputError: Names the cause.
    """
    from ra_core.scenario.file import require_premises

    if not isinstance(given, Scenario):
        raise InputError(
            f"a Scenario is needed, not a {type(given).__name__}: make one with "
            "ra_core.load_scenario(path) or ra_core.Scenario.from_dict(mapping)"
        )
    require_premises(given)
