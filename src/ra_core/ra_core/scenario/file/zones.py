"""The zones in a GeoJSON file, or in the geofence of a QGroundControl plan, in metres."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ra_core.geometry.earth import Origin
from ra_core.geometry.footprints import ALL_HEIGHTS, Outline, footprint
from ra_core.geometry.outlines import polygons_of
from ra_core.geometry.regions import Polygon
from ra_core.geometry.shapes import Ball, Cylinder, Polytope, Shape
from ra_core.numerics.arrays import Point
from ra_core.scenario.file.problem import Field, Problem, quote
from ra_core.scenario.file.text import read_text

# Of a circle that cuts a zone or is cut, which then errs by 0.03 % of its radius.
_SIDES = 128
_SINGLE = {"MultiPolygon": "Polygon", "MultiLineString": "LineString", "MultiPoint": "Point"}
_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}


class Zones(NamedTuple):
    """What a file draws, in 2D. All of GeoJSON's areas are inclusions.

    Attributes:
        marks: Points and segments, which have no area.
    """

    inclusion: list[Shape]
    exclusion: list[Shape]
    marks: list[Shape]

    def chosen(self, role: str, only: str | None) -> list[Shape]:
        """What stands for the scenario's key `role`: as a rule, where a vehicle may be.

        Raises:
            Problem: Nothing does.
        """
        if only:
            parts, lack = getattr(self, only), f"has no {only} zone"
        elif role == "obstacles" or (role == "target" and not self.inclusion):
            return self.exclusion or self.inclusion or self.marks
        elif self.inclusion:
            parts = _without(self.inclusion, self.exclusion, outer=role == "target")
            lack = "has exclusion zones that cover all the rest"
        else:
            parts, lack = [], "has no area to stay inside; list exclusion zones under `obstacles`"
        if not parts:
            raise Problem(f"the file {lack}")
        return list(parts)


def read_zones(path: Path, origin: Origin) -> Zones:
    """Raises `Problem`, which names the file and the place in it."""
    zones = Zones([], [], [])
    try:
        values = _read_json(path)
        if "geoFence" in values or values.get("fileType") == "Plan":
            found = _fence(values.get("geoFence"), origin)
        elif "type" in values:
            _check_datum(values.get("crs"))
            found = _geojson(values, origin, ())
        else:
            raise Problem("is neither GeoJSON nor a QGroundControl plan")
        for kind, shape in found:
            getattr(zones, kind).append(shape)
        if not any(zones):
            raise Problem("holds no zone; in QGroundControl, draw one under Plan, Fence")
    except Problem as problem:
        raise Problem(problem.describe(str(path), {})) from None
    return zones


def _without(kept: list[Shape], cut: list[Shape], outer: bool) -> list[Shape]:
    """`kept` less `cut`. Where circles become polygons, a little more is left if `outer`."""

    def joined(shapes: list[Shape], outer: bool) -> Outline:
        return shapely.union_all([footprint(each, ALL_HEIGHTS, outer, _SIDES) for each in shapes])

    whole, holes = joined(kept, outer), joined(cut, not outer)
    if not whole.intersects(holes):
        return kept
    return [
        Polygon(tuple(left.exterior.coords), tuple(tuple(hole.coords) for hole in left.interiors))
        for left in polygons_of(whole - holes)
    ]


def vertex_count(zone: Shape) -> int:
    rings = [getattr(zone, "vertices", [0]), *getattr(zone, "holes", ())]
    return sum(map(len, rings))


def upright(shape: Shape, z: Point) -> Shape:
    """A zone between two heights."""
    match shape:
        case Ball(center, radius):
            return Cylinder(center, radius, z)
        case Polygon(vertices, holes):
            return Polygon(vertices, holes, z)
        case Polytope(ends):
            return Polytope(tuple((*end, height) for end in ends for height in z))
    raise ValueError(f"a {type(shape).__name__} is no zone")


def _read_json(path: Path) -> dict[str, Any]:
    try:
        values = json.loads(read_text(path)[0], parse_int=float)
    except json.JSONDecodeError as error:
        cause = f"must be GeoJSON or a QGroundControl plan, but is not JSON: {error.msg}"
        raise Problem(cause, line=error.lineno) from None
    except RecursionError:
        raise Problem("nested too deeply") from None
    return values if isinstance(values, dict) else {}


def _check_datum(crs: Any) -> None:
    if crs and not any(name in str(crs) for name in ("CRS84", "4326")):
        raise Problem("must be longitude and latitude; export the layer as EPSG:4326", "crs")


@contextmanager
def _at(*field: str | int) -> Iterator[None]:
    """Blame this place in the file for whatever is wrong with the values."""
    try:
        yield
    except Problem:
        raise
    except ValueError as error:
        raise Problem(str(error), *field) from None
    except KeyError as error:
        raise Problem("this key is missing", *field, str(error.args[0])) from None
    except (TypeError, AttributeError, IndexError, RecursionError):
        raise Problem("is not laid out as its format says", *field) from None


def _fence(fence: Any, origin: Origin) -> Iterator[tuple[str, Shape]]:
    with _at("geoFence"):
        fence = fence or {}
        # The first version of the format has one polygon, to stay inside.
        polygons = [fence] if fence.get("polygon") else list(fence.get("polygons", []))
        drawn = {"polygons": polygons, "circles": list(fence.get("circles", []))}
    for kind, entries in drawn.items():
        for place, entry in enumerate(entries):
            with _at("geoFence", kind, place):
                shape: Shape
                if kind == "polygons":
                    shape = Polygon(_metres(entry["polygon"], origin))
                else:
                    circle = entry["circle"]
                    shape = Ball(_metres([circle["center"]], origin)[0], float(circle["radius"]))
                if not isinstance(inside := entry.get("inclusion", True), bool):
                    raise ValueError(f"`inclusion` must be true or false, not {quote(inside)}")
                yield "inclusion" if inside else "exclusion", shape


def _geojson(
    entry: Any, origin: Origin, field: Field, radius: Any = None
) -> Iterator[tuple[str, Shape]]:
    with _at(*field):
        kind = entry["type"]
        if key := _MEMBERS.get(kind):
            for place, member in enumerate(entry[key]):
                yield from _geojson(member, origin, (*field, key, place), radius)
        elif kind == "Feature":
            # GeoJSON has no circle. Drawing tools write a point with a radius in metres.
            radius = (entry.get("properties") or {}).get("radius")
            if entry["geometry"] is not None:
                yield from _geojson(entry["geometry"], origin, (*field, "geometry"), radius)
        elif kind not in (*_SINGLE, *_SINGLE.values()):
            raise ValueError(f"{quote(kind)} is no type of GeoJSON")
        else:
            for each in entry["coordinates"] if kind in _SINGLE else [entry["coordinates"]]:
                yield from _geometry(_SINGLE.get(kind, kind), each, origin, radius)


def _geometry(
    kind: str, coordinates: Any, origin: Origin, radius: Any
) -> Iterator[tuple[str, Shape]]:
    def metres(positions: Any) -> tuple[Point, ...]:
        try:
            return _metres([(each[1], each[0]) for each in positions], origin)
        except ValueError as error:
            raise ValueError(f"{error} (GeoJSON has [longitude, latitude])") from None

    if kind == "Polygon":
        yield "inclusion", Polygon(metres(coordinates[0]), tuple(map(metres, coordinates[1:])))
    elif kind == "LineString":
        yield from (("marks", Polytope(ends)) for ends in pairwise(metres(coordinates)))
    else:
        yield "inclusion" if radius else "marks", Ball(metres([coordinates])[0], float(radius or 0))


def _metres(places: Any, origin: Origin) -> tuple[Point, ...]:
    degrees = np.array([(place[0], place[1]) for place in places], dtype=float)
    if degrees.shape[1:] != (2,) or not np.isfinite(degrees).all():
        raise ValueError(f"positions must be pairs of numbers, not {quote(places)}")
    return tuple(map(tuple, origin.to_metres(degrees).tolist()))
