"""Scenarios from files and mappings: bytes to text, text to values, values to a checked game."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from ra_core.errors import ScenarioError
from ra_core.geometry.shapes import without_caches
from ra_core.moved import forwarding
from ra_core.scenario.file.checks import check_game, check_premises
from ra_core.scenario.file.document import read_document
from ra_core.scenario.file.doubts import doubts as doubts_about
from ra_core.scenario.file.problem import Lines, Problem
from ra_core.scenario.file.schema import build_scenario, json_schema
from ra_core.scenario.file.site import Site
from ra_core.scenario.file.strangers import refuse_by_keys, refuse_by_suffix
from ra_core.scenario.file.writer import scenario_text
from ra_core.scenario.setting import Setting

__all__ = ["from_file", "from_mapping", "json_schema", "require_premises", "scenario_text"]

__getattr__ = forwarding(
    __name__, load_scenario="ra_core.scenario", parse_scenario="ra_core.scenario"
)

Kind = TypeVar("Kind", bound=Setting)


def from_file(kind: type[Kind], path: str | PathLike[str]) -> Kind:
    """Raises ScenarioError, which names the file, the line, the field and the cause."""
    file = Path(path)
    site = Site(Path(os.path.realpath(file)).parent)
    lines: Lines = {}
    try:
        refuse_by_suffix(file)
        values, lines = read_document(file, site.doubts)
        refuse_by_keys(file, values, lines)
        return _checked(kind, values, str(path), lines, site)
    except Problem as problem:
        raise ScenarioError(problem.describe(str(path), lines)) from None


def from_mapping(kind: type[Kind], mapping: Mapping[str, Any], source: str) -> Kind:
    """Raises ScenarioError, which names `source`, the field and the cause."""
    try:
        return _checked(kind, mapping, source, {}, Site())
    except Problem as problem:
        raise ScenarioError(problem.describe(source, {})) from None


def require_premises(scenario: Setting) -> None:
    """Raises ScenarioError if the method does not hold, as after a `dataclasses.replace`."""
    try:
        check_premises(scenario)
    except Problem as problem:
        raise ScenarioError(problem.describe(scenario.name, {})) from None


def _checked(kind: type[Kind], values: Any, source: str, lines: Lines, site: Site) -> Kind:
    setting = build_scenario(values, site)
    check_game(setting)
    doubts = [each.describe(source, lines) for each in (*site.doubts, *doubts_about(setting))]
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=4)
    return replace(kind(**without_caches(setting)), warnings=tuple(doubts))
