"""Scenarios from files and mappings: bytes to text, text to values, values to a checked game."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ra_core.errors import ScenarioError
from ra_core.scenario import Scenario
from ra_core.scenario_file.checks import check_game, check_premises
from ra_core.scenario_file.document import read_document
from ra_core.scenario_file.doubts import doubts
from ra_core.scenario_file.problem import Lines, Problem
from ra_core.scenario_file.schema import build_scenario, json_schema
from ra_core.scenario_file.writer import scenario_text

__all__ = ["json_schema", "load_scenario", "parse_scenario", "require_premises", "scenario_text"]


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a YAML or JSON scenario.

    Raises:
        ScenarioError: Names the file, the line, the field and the cause.
    """
    lines: Lines = {}
    try:
        values, lines = read_document(Path(path))
        return _checked(values, str(path), lines)
    except Problem as problem:
        raise ScenarioError(problem.describe(str(path), lines)) from None


def parse_scenario(mapping: Mapping[str, Any], source: str = "scenario") -> Scenario:
    """Check what a scenario file would hold. Tuples, numpy values and `Shape`s are welcome too.

    Raises:
        ScenarioError: Names `source`, the field and the cause.
    """
    try:
        return _checked(mapping, source, {})
    except Problem as problem:
        raise ScenarioError(problem.describe(source, {})) from None


def require_premises(scenario: Scenario) -> None:
    """Raises ScenarioError if the method does not hold, as after a `dataclasses.replace`."""
    try:
        check_premises(scenario)
    except Problem as problem:
        raise ScenarioError(problem.describe(scenario.name, {})) from None


def _checked(values: Any, source: str, lines: Lines) -> Scenario:
    scenario = check_game(build_scenario(values))
    for doubt in doubts(scenario):
        warnings.warn(doubt.describe(source, lines), stacklevel=3)
    return scenario
