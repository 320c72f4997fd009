"""Scenarios from files and mappings: bytes to text, text to values, values to a checked game."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from ra_core.errors import ScenarioError
from ra_core.moved import forwarding
from ra_core.scenario.file.checks import check_game, check_premises
from ra_core.scenario.file.document import read_document
from ra_core.scenario.file.doubts import doubts as doubts_about
from ra_core.scenario.file.problem import Lines, Problem
from ra_core.scenario.file.schema import build_scenario, json_schema
from ra_core.scenario.file.writer import scenario_text
from ra_core.scenario.setting import Setting

__all__ = ["from_file", "from_mapping", "json_schema", "require_premises", "scenario_text"]

__getattr__ = forwarding(
    __name__, load_scenario="ra_core.scenario", parse_scenario="ra_core.scenario"
)

Kind = TypeVar("Kind", bound=Setting)


def from_file(kind: type[Kind], path: str | PathLike[str]) -> Kind:
    """Raises ScenarioError, which names the file, the line, the field and the cause."""
    lines: Lines = {}
    try:
        values, lines = read_document(Path(path))
        return _checked(kind, values, str(path), lines)
    except Problem as problem:
        raise ScenarioError(problem.describe(str(path), lines)) from None


def from_mapping(kind: type[Kind], mapping: Mapping[str, Any], source: str) -> Kind:
    """Raises ScenarioError, which names `source`, the field and the cause."""
    try:
        return _checked(kind, mapping, source, {})
    except Problem as problem:
        raise ScenarioError(problem.describe(source, {})) from None


def require_premises(scenario: Setting) -> None:
    """Raises ScenarioError if the method does not hold, as after a `dataclasses.replace`."""
    try:
        check_premises(scenario)
    except Problem as problem:
        raise ScenarioError(problem.describe(scenario.name, {})) from None


def _checked(kind: type[Kind], values: Any, source: str, lines: Lines) -> Kind:
    scenario = kind(**vars(build_scenario(values)))
    check_game(scenario)
    for doubt in doubts_about(scenario):
        warnings.warn(doubt.describe(source, lines), stacklevel=4)
    return scenario
