"""The shapes of the scenario format, key by key. Their docstrings are what an editor shows."""

from collections.abc import Iterator
from os import PathLike
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, PositiveInt, model_validator

from ra_core.geometry import shapes
from ra_core.scenario.file import nav2
from ra_core.scenario.file.limits import (
    MAX_GEO_VERTICES,
    MAX_INTERSECTED,
    MAX_MAP_VERTICES,
    MAX_MAPS,
    MAX_OUTLINE,
    MAX_SHAPES,
    MAX_VERTICES,
)
from ra_core.scenario.file.places import FlatPoint, Point
from ra_core.scenario.file.problem import Problem
from ra_core.scenario.file.site import Site
from ra_core.scenario.file.values import Entry, FileName, Length, Pair, Pose, Positive, Sized


class _Blank(Problem):
    """A file that draws nothing, as a fresh keep-out mask does. Obstacles can do without it."""


class Kind(Entry):
    """The keys of one kind of shape."""

    def build(self, site: Site, role: str) -> shapes.Shape:
        """`role` is the scenario's key under which it stands. Raises ValueError."""
        built: shapes.Shape = getattr(shapes, type(self).__name__)(**dict(self))
        return built


class Box(Kind):
    """An axis-aligned box; a face, a segment or a point where min equals max."""

    min: Point
    max: Point


class Ball(Kind):
    """A ball or a disc; a point if the radius is 0."""

    center: Point
    radius: Length


class Cylinder(Kind):
    """An upright cylinder, in 3D only."""

    center: FlatPoint = Field(description="[x, y]")
    radius: Length
    z: Pair = Field(description="[low, high]")


class Ellipsoid(Kind):
    """An axis-aligned ellipsoid or ellipse."""

    center: Point
    radii: Annotated[list[Length], Sized("numbers", 2, 3)]


class Polytope(Kind):
    """The convex hull of the vertices."""

    vertices: Annotated[list[Point], Sized("vertices", 1, MAX_VERTICES)]


Ring = Annotated[list[FlatPoint], Sized("vertices", 3, MAX_OUTLINE)]


class Polygon(Kind):
    """An outline as drawn, in either winding, closed or not; in 3D an upright prism."""

    vertices: Ring = Field(description="[x, y] of each corner, in order.")
    holes: Annotated[list[Ring], Sized("holes", 0, MAX_SHAPES)] = Field([])
    z: Pair | None = Field(None, description="[low, high], in 3D only.")

    def build(self, site: Site, role: str) -> shapes.Shape:
        from ra_core.geometry import regions

        return regions.Polygon(**dict(self))


class InFile(Kind):
    """A shape that a file holds. The file's name alone will do for the keys."""

    @model_validator(mode="wrap")
    @classmethod
    def _from_a_name(cls, value: Any, validate: Any) -> Any:
        return validate({"file": value} if isinstance(value, (str, PathLike)) else value)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> Any:
        described = handler(schema)
        handler.resolve_ref_schema(described)["type"] = ["string", "object"]
        return described


class Map(InFile):
    """A Nav2 map: in the domain its free cells, and elsewhere its occupied ones."""

    file: FileName | None = Field(None, description="The map's YAML file.")
    z: Pair | None = Field(None, description="[low, high], in 3D only.")
    cells: str | None = Field(None, description="In place of `file`, in a stored scenario.")
    size: Annotated[list[PositiveInt], Sized("numbers", 2, 2)] | None = Field(
        None, description="With `cells`: [columns, rows]"
    )
    resolution: Positive | None = Field(None, description="With `cells`: a cell's side.")
    origin: Pose | None = Field(None, description="With `cells`: [x, y, yaw]")

    def build(self, site: Site, role: str) -> shapes.Shape:
        from ra_core.geometry import maps

        site.spend(1, "maps", MAX_MAPS, "merge their images")
        keys = {key: value for key, value in self if value is not None and key != "z"}
        z = tuple(self.z) if self.z else None
        if keys.keys() == {"file"}:
            grid = nav2.read_map(site.find(keys["file"]))
            wanted, value = ("free", nav2.FREE) if role == "domain" else ("occupied", nav2.OCCUPIED)
            if not (cells := grid.occupancy == value).any():
                raise _Blank(f"{self.file} has no {wanted} cell; check its thresholds")
            shape = maps.Map.of(cells, grid.resolution, grid.origin, z)
        elif keys.keys() == {"cells", "size", "resolution", "origin"}:
            nav2.check_size(*keys["size"])
            shape = maps.Map.decoded(**keys, z=z)
        else:
            raise Problem("takes a `file`, or else `cells`, `size`, `resolution` and `origin`")
        cure = "clear the map of specks, or crop it"
        site.spend(shape.vertex_count, "vertices in maps", MAX_MAP_VERTICES, cure)
        return shape


class Geo(InFile):
    """The areas of a GeoJSON file, or the geofence of a QGroundControl plan. Needs `origin`."""

    file: FileName
    z: Pair | None = Field(None, description="[low, high], in 3D only.")
    zones: Literal["inclusion", "exclusion"] | None = Field(
        None, description="Takes only these zones of a plan."
    )

    def build(self, site: Site, role: str) -> shapes.Shape:
        from ra_core.geometry.regions import Union
        from ra_core.scenario.file import zones

        drawn = zones.read_zones(site.find(self.file), site.require_origin())
        parts = drawn.chosen(role, self.zones)
        if drawn.marks and parts is not drawn.marks:
            cause = f"{self.file} has areas, so its points and lines are left out"
            site.doubts.append(Problem(cause, role))
        count = sum(map(zones.vertex_count, parts))
        site.spend(count, "vertices in `geo` files", MAX_GEO_VERTICES, "simplify the outlines")
        site.spend(len(parts), "shapes in `geo` files", MAX_SHAPES, "crop them to the field")
        if self.z:
            parts = [zones.upright(part, tuple(self.z)) for part in parts]
        return Union(tuple(parts)) if parts[1:] else parts[0]


class Shape(Entry):
    """Exactly one shape, in metres."""

    model_config = ConfigDict(json_schema_extra={"minProperties": 1, "maxProperties": 1})

    box: Box | None = None
    ball: Ball | None = None
    cylinder: Cylinder | None = None
    ellipsoid: Ellipsoid | None = None
    polytope: Polytope | None = None
    polygon: Polygon | None = None
    map: Map | None = None
    geo: Geo | None = None
    union: Annotated[list["Shape"], Sized("shapes", 1, MAX_SHAPES)] | None = None
    intersection: Annotated[list["Shape"], Sized("shapes", 1, MAX_INTERSECTED)] | None = None
    _ready: shapes.Shape | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _only_one(cls, value: Any, validate: Any) -> "Shape":
        if isinstance(value, shapes.Shape):
            entry = cls.model_construct()
            entry._ready = value
            return entry
        entry = validate(value)
        if (count := len(entry._given())) != 1:
            raise Problem(f"must be exactly one shape ({', '.join(cls.model_fields)}), not {count}")
        return entry

    def _given(self) -> list[tuple[str, Any]]:
        return [(kind, keys) for kind, keys in self if keys is not None]

    def build(self, site: Site, role: str, *within: str | int) -> shapes.Shape:
        """The shape at the field (`role`, *`within`) of a scenario. Raises `Problem`."""
        if self._ready is not None:
            return self._ready
        [(kind, keys)] = self._given()
        field = role, *within, kind
        members = enumerate(keys if isinstance(keys, list) else [])
        built = tuple(each.build(site, *field, place) for place, each in members)
        try:
            if kind == "union":
                from ra_core.geometry.regions import Union

                return Union(built)
            return shapes.Intersection(built) if built else keys.build(site, role)
        except _Blank as blank:
            raise _Blank(str(blank), *field) from None
        except ValueError as error:
            raise Problem(str(error), *field) from None


def build_obstacles(entries: list[Shape], site: Site) -> Iterator[shapes.Shape]:
    for place, entry in enumerate(entries):
        try:
            yield entry.build(site, "obstacles", place)
        except _Blank as blank:
            if entry.map is None:
                raise
            site.doubts.append(blank)
