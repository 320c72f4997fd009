"""Points as a scenario gives them: in metres, or by latitude and longitude."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from ra_core.geometry.earth import check_degrees
from ra_core.scenario.file.problem import Problem
from ra_core.scenario.file.site import Site
from ra_core.scenario.file.values import Entry, Number, Pair, Sized, validated


class LatLon(Entry):
    """A place on WGS 84, in decimal degrees."""

    lat: Number = Field(description="North of the equator.")
    lon: Number = Field(description="East of Greenwich.")

    @model_validator(mode="after")
    def _on_the_globe(self) -> "LatLon":
        try:
            check_degrees(self.lat, self.lon)
        except ValueError as error:
            raise Problem(str(error)) from None
        return self


class _LatLonZ(LatLon):
    z: Number | None = None


def _in_metres(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, Mapping):
        return value
    place, site = validated(_LatLonZ, value), info.context or Site()
    try:
        [flat] = site.require_origin().to_metres([(place.lat, place.lon)]).tolist()
    except ValueError as error:
        raise Problem(str(error)) from None
    return flat if place.z is None else [*flat, place.z]


class _OrLatLon:
    """Tells editors so. A keyword for lists says nothing of a mapping, and the other way round."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {**handler(schema), "type": ["array", "object"], "required": ["lat", "lon"]}


_Numbers = Annotated[list[Number], Sized("numbers", 2, 3)]
Point = Annotated[_Numbers, BeforeValidator(_in_metres), _OrLatLon()]
FlatPoint = Annotated[Pair, BeforeValidator(_in_metres), _OrLatLon()]
