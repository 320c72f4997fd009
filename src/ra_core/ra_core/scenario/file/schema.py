"""The scenario format, key by key. Its docstrings are what an editor shows."""

from collections.abc import Mapping
from types import ModuleType
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ra_core.geometry import shapes
from ra_core.scenario.file.limits import (
    MAX_INTERSECTED,
    MAX_NESTING,
    MAX_OUTLINE,
    MAX_SHAPES,
    MAX_TEAM,
    MAX_VERTICES,
)
from ra_core.scenario.file.problem import Problem, canonical, quote, suggest
from ra_core.scenario.file.values import (
    DECIMAL_COMMA_HINT,
    Length,
    ModelName,
    Name,
    Number,
    Pair,
    Point,
    Positive,
    Sized,
    Version,
    check_version,
)
from ra_core.scenario.models import MODELS, POINT
from ra_core.scenario.setting import FORMAT_VERSION, Robot, Setting


class Entry(BaseModel):
    """A mapping with fixed keys, in any letter case."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _with_known_keys(cls, value: Any) -> dict[str, Any]:
        known = cls.model_fields
        if not isinstance(value, Mapping):
            raise Problem(f"must be a mapping (keys: {', '.join(known)}), not {quote(value)}")
        entry = {}
        for written, item in value.items():
            key = written if written in known else canonical(written)
            if key not in known:
                # In {max_speed: 0,22} the comma starts a key 22.
                hint = DECIMAL_COMMA_HINT if key.isdigit() else suggest(key, known)
                raise Problem(f"unknown key; {hint}", key)
            if key in entry:
                raise Problem("this key is repeated", key)
            entry[key] = item
        return entry


class Box(Entry):
    """An axis-aligned box; a face, a segment or a point where min equals max."""

    min: Point
    max: Point


class Ball(Entry):
    """A ball or a disc; a point if the radius is 0."""

    center: Point
    radius: Length


class Cylinder(Entry):
    """An upright cylinder, in 3D only."""

    center: Pair = Field(description="[x, y]")
    radius: Length
    z: Pair = Field(description="[low, high]")


class Ellipsoid(Entry):
    """An axis-aligned ellipsoid or ellipse."""

    center: Point
    radii: Annotated[list[Length], Sized("numbers", 2, 3)]


class Polytope(Entry):
    """The convex hull of the vertices."""

    vertices: Annotated[list[Point], Sized("vertices", 1, MAX_VERTICES)]


Ring = Annotated[list[Pair], Sized("vertices", 3, MAX_OUTLINE)]


class Polygon(Entry):
    """An outline as drawn, in either winding, closed or not; in 3D an upright prism."""

    vertices: Ring = Field(description="[x, y] of each corner, in order.")
    holes: Annotated[list[Ring], Sized("holes", 0, MAX_SHAPES)] = []
    z: Pair | None = Field(None, description="[low, high], in 3D only.")


class Shape(Entry):
    """Exactly one shape, in metres."""

    model_config = ConfigDict(json_schema_extra={"minProperties": 1, "maxProperties": 1})

    box: Box | None = None
    ball: Ball | None = None
    cylinder: Cylinder | None = None
    ellipsoid: Ellipsoid | None = None
    polytope: Polytope | None = None
    polygon: Polygon | None = None
    union: Annotated[list["Shape"], Sized("shapes", 1, MAX_SHAPES)] | None = None
    intersection: Annotated[list["Shape"], Sized("shapes", 1, MAX_INTERSECTED)] | None = None
    _built: shapes.Shape

    @model_validator(mode="wrap")
    @classmethod
    def _build(cls, value: Any, validate: Any) -> "Shape":
        ready = isinstance(value, shapes.Shape)
        entry = cls.model_construct() if ready else validate(value)
        entry._built = value if ready else entry._only_shape()
        return entry

    def _only_shape(self) -> shapes.Shape:
        given = {kind: keys for kind, keys in self if keys is not None}
        if len(given) != 1:
            kinds = ", ".join(type(self).model_fields)
            raise Problem(f"must be exactly one shape ({kinds}), not {len(given)}")
        [(kind, keys)] = given.items()
        try:
            build = getattr(_module_of(kind), kind.title())
            if isinstance(keys, list):
                return build(tuple(member._built for member in keys))
            return build(**dict(keys))
        except ValueError as error:
            raise Problem(str(error), kind) from None


def _module_of(kind: str) -> ModuleType:
    if hasattr(shapes, kind.title()):
        return shapes
    from ra_core.geometry import regions  # Late, as it brings Shapely.

    return regions


class Player(Entry):
    name: Name = Field(description="Unique among all robots; on ROS, the robot's namespace.")
    position: Point = Field(description="At the start, in metres.")
    max_speed: Positive = Field(description="In m/s. No attacker may outrun a defender.")
    model: ModelName = Field(POINT.name, description="Brings its limits and its safety radius.")
    heading: Number = Field(0.0, description="At the start, in radians from the x axis.")

    def robot(self) -> Robot:
        keys = {**vars(self), "position": tuple(self.position), "model": MODELS[self.model]}
        return Robot(**keys)


class Defender(Player):
    """A robot that keeps attackers out of the target."""

    capture_radius: Length = Field(description="An attacker this near is captured, in metres.")


class Attacker(Player):
    """A robot that tries to reach the target."""

    priority: Positive = Field(1.0, description="What stopping this attacker is worth.")


class ScenarioFile(Entry):
    """A reach-avoid game, in SI units."""

    model_config = ConfigDict(title="reach-avoid scenario")

    version: Version = Field(FORMAT_VERSION, description="Of this file format.")
    name: Name | None = Field(None, description="The title of plots and replays.")
    time_limit: Positive | None = Field(None, description="In game seconds.")
    domain: Shape = Field(description="Where the robots' centres may go.")
    obstacles: Annotated[list[Shape], Sized("shapes", 0, MAX_SHAPES)] = Field(
        [], description="They stop both teams, and nobody is captured through one."
    )
    target: Shape = Field(description="What the attackers try to reach. It must meet the domain.")
    defenders: Annotated[list[Defender], Sized("robots", 0, MAX_TEAM)]
    attackers: Annotated[list[Attacker], Sized("robots", 0, MAX_TEAM)]


def build_scenario(values: Any) -> Setting:
    """Check each field on its own.

    Raises:
        Problem: For the first field that is wrong.
    """
    if isinstance(values, Mapping):
        # A newer format explains its unknown keys, so its version is looked at first.
        for key in filter(lambda key: canonical(key) == "version", values):
            check_version(values[key])
        values = {key: item for key, item in values.items() if key != "$schema"}
    try:
        file = ScenarioFile.model_validate(values)
    except ValidationError as error:
        raise _first_problem(error) from None
    return Setting(
        domain=file.domain._built,
        target=file.target._built,
        defenders=tuple(defender.robot() for defender in file.defenders),
        attackers=tuple(attacker.robot() for attacker in file.attackers),
        name=file.name or Setting.name,
        time_limit=file.time_limit,
        obstacles=tuple(obstacle._built for obstacle in file.obstacles),
    )


def json_schema() -> dict[str, Any]:
    """The format as a JSON Schema, for editors. It describes the clean spelling only."""
    schema = ScenarioFile.model_json_schema()
    schema["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _first_problem(error: ValidationError) -> Problem:
    first = error.errors()[0]
    if isinstance(problem := first.get("ctx", {}).get("error"), Problem):
        return Problem(str(problem), *first["loc"], *problem.field)
    causes = {"missing": "this key is missing", "recursion_loop": "nested too deeply"}
    return Problem(causes.get(first["type"], first["msg"]), *first["loc"][:MAX_NESTING])
