"""The scenario format, key by key. Its docstrings are what an editor shows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from ra_core.geometry.earth import Origin
from ra_core.moved import forwarding
from ra_core.scenario.file.limits import MAX_SHAPES, MAX_TEAM
from ra_core.scenario.file.models import Models, build_models, named_model
from ra_core.scenario.file.places import LatLon, Point
from ra_core.scenario.file.problem import canonical
from ra_core.scenario.file.shapes import Shape, build_obstacles
from ra_core.scenario.file.site import Site
from ra_core.scenario.file.values import (
    Entry,
    Length,
    ModelName,
    Name,
    Number,
    Positive,
    Sized,
    Version,
    check_version,
    validated,
)
from ra_core.scenario.models import MODELS, POINT, RobotModel
from ra_core.scenario.setting import FORMAT_VERSION, Robot, Setting

__getattr__ = forwarding(
    __name__,
    **dict.fromkeys(
        ["Ball", "Box", "Cylinder", "Ellipsoid", "Polytope"], "ra_core.scenario.file.shapes"
    ),
)


class Player(Entry):
    name: Name = Field(description="Unique among all robots; on ROS, the robot's namespace.")
    position: Point = Field(description="At the start, in metres.")
    max_speed: Positive = Field(description="In m/s. No attacker may outrun a defender.")
    model: ModelName = Field(POINT.name, description="Brings its limits and its safety radius.")
    heading: Number = Field(0.0, description="At the start, in radians from the x axis.")

    def robot(self, models: Mapping[str, RobotModel] = MODELS, *field: str | int) -> Robot:
        model = named_model(self.model, models, *field, "model")
        return Robot(**{**vars(self), "position": tuple(self.position), "model": model})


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
    origin: LatLon | None = Field(None, description="Where x (east) and y (north) are zero.")
    domain: Shape = Field(description="Where the robots' centres may go.")
    obstacles: Annotated[list[Shape], Sized("shapes", 0, MAX_SHAPES)] = Field(
        [], description="They stop both teams, and nobody is captured through one."
    )
    target: Shape = Field(description="What the attackers try to reach. It must meet the domain.")
    models: Models = Field({}, description="Kinds of robot by name, beside the bundled ones.")
    defenders: Annotated[list[Defender], Sized("robots", 0, MAX_TEAM)]
    attackers: Annotated[list[Attacker], Sized("robots", 0, MAX_TEAM)]


class _Located(BaseModel, defer_build=True):
    origin: LatLon | None = None


def build_scenario(values: Any, site: Site | None = None) -> Setting:
    """Check each field on its own, and read the files that it names.

    Raises:
        Problem: For the first field that is wrong.
    """
    site = site or Site()
    if isinstance(values, Mapping):
        # A newer format explains its unknown keys, so its version is looked at first.
        for key in filter(lambda key: canonical(key) == "version", values):
            check_version(values[key])
        values = {key: item for key, item in values.items() if key != "$schema"}
        # So is the origin, from which every other place is measured.
        if origin := validated(_Located, {canonical(key): values[key] for key in values}).origin:
            site = replace(site, origin=Origin(origin.lat, origin.lon))
    file = validated(ScenarioFile, values, site)
    models = build_models(file.models)
    return Setting(
        domain=file.domain.build(site, "domain"),
        obstacles=tuple(build_obstacles(file.obstacles, site)),
        target=file.target.build(site, "target"),
        defenders=tuple(d.robot(models, "defenders", i) for i, d in enumerate(file.defenders)),
        attackers=tuple(a.robot(models, "attackers", j) for j, a in enumerate(file.attackers)),
        name=file.name or Setting.name,
        time_limit=file.time_limit,
        origin=site.origin,
    )


def json_schema() -> dict[str, Any]:
    """The format as a JSON Schema, for editors. It describes the clean spelling only."""
    schema = ScenarioFile.model_json_schema()
    schema["properties"]["$schema"] = {"type": "string"}
    bundled = {"items": {"properties": {"model": {"enum": list(MODELS)}}}}
    schema["if"] = {"required": ["models"]}
    schema["else"] = {"properties": {"defenders": bundled, "attackers": bundled}}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
