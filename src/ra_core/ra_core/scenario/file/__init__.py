"""Scenarios from files and mappings: bytes to text, text to values, values to a checked game."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from ra_core.errors import ScenarioError
from ra_core.moved import forwarding
from ra_core.scenario.file import nav2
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
        values, lines = _read_scenario(Path(path))
        return _checked(kind, values, str(path), lines, Path(path).resolve().parent)
    except Problem as problem:
        raise ScenarioError(problem.describe(str(path), lines)) from None


def from_mapping(kind: type[Kind], mapping: Mapping[str, Any], source: str) -> Kind:
    """Raises ScenarioError, which names `source`, the field and the cause."""
    try:
        return _checked(kind, mapping, source, {}, Path())
    except Problem as problem:
        raise ScenarioError(problem.describe(source, {})) from None


def require_premises(scenario: Setting) -> None:
    """Raises ScenarioError if the method does not hold, as after a `dataclasses.replace`."""
    try:
        check_premises(scenario)
    except Problem as problem:
        raise ScenarioError(problem.describe(scenario.name, {})) from None


def _read_scenario(path: Path) -> tuple[Any, Lines]:
    if path.suffix.lower() in nav2.IMAGE_SUFFIXES:
        raise _map_for_scenario("an image", path.with_suffix(".yaml"))
    values, lines = read_document(path)
    if nav2.is_map(values):
        raise _map_for_scenario("a Nav2 map", path, lines.get(("image",)))
    return values, lines


def _map_for_scenario(what: str, map_file: Path, line: int | None = None) -> Problem:
    return Problem(
        f"this is {what}, not a scenario. To play on a map, write a scenario beside it with "
        f"`domain: {{map: {map_file.name}}}`, a target and the robots; `ra new` starts one",
        line=line,
    )


def _checked(kind: type[Kind], values: Any, source: str, lines: Lines, folder: Path) -> Kind:
    scenario = kind(**vars(build_scenario(values, folder)))
    check_game(scenario)
    for doubt in doubts_about(scenario):
        warnings.warn(doubt.describe(source, lines), stacklevel=4)
    return scenario
