"""Files that a scenario names, given in place of the scenario."""

from pathlib import Path
from typing import Any

from ra_core.scenario.file.nav2 import IMAGE_SUFFIXES
from ra_core.scenario.file.problem import Lines, Problem

_GEOJSON, _PLAN = "GeoJSON", "a QGroundControl plan"
_GEOJSON_KEYS = {"features", "geometry", "geometries", "coordinates"}


def refuse_by_suffix(path: Path) -> None:
    """For files that need not even be readable as YAML."""
    suffix = path.suffix.lower()
    if suffix in IMAGE_SUFFIXES:
        raise _use_as_map("an image", path.with_suffix(".yaml"))
    if suffix == ".geojson":
        raise _use_as_zone(_GEOJSON, path)


def refuse_by_keys(path: Path, values: Any, lines: Lines) -> None:
    keys = values.keys() if isinstance(values, dict) else set()
    if {"image", "resolution"} <= keys:
        raise _use_as_map("a Nav2 map", path, lines[()])
    if "filetype" in keys and values["filetype"] == "Plan":
        raise _use_as_zone(_PLAN, path, lines[()])
    if "type" in keys and keys & _GEOJSON_KEYS:
        raise _use_as_zone(_GEOJSON, path, lines[()])


def _use_as_map(what: str, path: Path, line: int | None = None) -> Problem:
    return _use(what, f"`domain: {{map: {path.name}}}`, a target", line)


def _use_as_zone(what: str, path: Path, line: int | None = None) -> Problem:
    shape = f"`{{geo: {{file: {path.name}}}}}` as the domain or the target"
    return _use(what, f"`origin: {{lat: ..., lon: ...}}`, {shape},", line)


def _use(what: str, keys: str, line: int | None) -> Problem:
    cure = f"Write one beside it, with {keys} and the robots; `ra new` gives a start"
    return Problem(f"this is {what}, not a scenario. {cure}", line=line)
