"""Numbers, names and lists as people type them and as Python programs pass them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from os import PathLike
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import core_schema

from ra_core.scenario.file.limits import MAX_MAGNITUDE, MAX_NAME, MAX_NESTING
from ra_core.scenario.file.problem import Problem, canonical, quote, suggest
from ra_core.scenario.file.site import Site
from ra_core.scenario.models import MODELS
from ra_core.scenario.setting import FORMAT_VERSION

DECIMAL_COMMA_HINT = "write decimals with a point, not a comma"
# Invisible, but part of Persian words and of emoji.
_JOINERS = dict.fromkeys([0x200C, 0x200D])

Model = TypeVar("Model", bound=BaseModel)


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


def validated(model: type[Model], values: Any, site: Site | None = None) -> Model:
    """Raises `Problem` for the first field that is wrong."""
    try:
        return model.model_validate(values, context=site)
    except ValidationError as error:
        first = error.errors()[0]
    if isinstance(problem := first.get("ctx", {}).get("error"), Problem):
        raise Problem(str(problem), *first["loc"], *problem.field)
    causes = {"missing": "this key is missing", "recursion_loop": "nested too deeply"}
    cause = causes.get(first["type"], first["msg"].replace("Input should", "must"))
    raise Problem(cause, *first["loc"][:MAX_NESTING])


def _number(value: Any) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, (float, str, Real)):
        raise Problem(f"must be a number, not {quote(value)}")
    try:
        # YAML spells the numbers that are not finite with a point: .nan, -.inf
        number = float(re.sub(r"\.(?=[nNiI])", "", value) if isinstance(value, str) else value)
    except OverflowError:
        number = math.inf
    except ValueError:
        hint = DECIMAL_COMMA_HINT if "," in str(value) else "units are SI, and are left out"
        raise Problem(f"must be a number, not {quote(value)}; {hint}") from None
    if not math.isfinite(number):
        raise Problem(f"must be a finite number, not {'NaN' if math.isnan(number) else number}")
    if abs(number) > MAX_MAGNITUDE:
        raise Problem(f"{number:g} is beyond the limit of ±{MAX_MAGNITUDE:g}")
    return number


def _positive(value: Any) -> float:
    if (number := _number(value)) <= 0:
        raise Problem(f"must be positive, not {number:g}")
    if number < 1 / MAX_MAGNITUDE:
        raise Problem(f"{number:g} is below the limit of {1 / MAX_MAGNITUDE:g}")
    return number


def _not_negative(value: Any) -> float:
    if (number := _number(value)) < 0:
        raise Problem(f"must not be negative, but is {number:g}")
    return number


def check_version(value: Any) -> int:
    """Refuse every format version but the one that this release reads."""
    try:
        version = _number(value)
    except Problem:
        version = math.nan
    if version > FORMAT_VERSION:
        cause = f"format version {version:g} is newer than this release reads ({FORMAT_VERSION})"
        raise Problem(f"{cause}; upgrade reach-avoid", "version")
    if version != FORMAT_VERSION:
        raise Problem(f"must be {FORMAT_VERSION}, not {quote(value)}", "version")
    return FORMAT_VERSION


def _name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, (str, Integral)):
        raise Problem(f"must be text, not {quote(value)}")
    name = str(value).strip()
    if not 0 < len(name) <= MAX_NAME:
        raise Problem(f"must have 1 to {MAX_NAME} characters, but {quote(name)} has {len(name)}")
    if not name.translate(_JOINERS).isprintable():
        raise Problem(f"{quote(name)} holds a character that cannot be printed")
    return name


def _model(value: Any) -> str:
    return canonical(_name(value))


def _file_name(value: Any) -> str:
    if not isinstance(value, (str, PathLike)) or not str(value).strip() or "\0" in str(value):
        raise Problem(f"must be the name of a file, not {quote(value)}")
    return str(value)


@dataclass(frozen=True)
class Sized:
    """Annotates a list with its length, which is checked before its items are looked at."""

    what: str
    least: int
    most: int

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        items = {**handler(source), "min_length": self.least, "max_length": self.most}
        return core_schema.no_info_before_validator_function(self._check, items)

    def _check(self, value: Any) -> list[Any]:
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if value is None and self.least == 0:
            return []
        if not isinstance(value, (list, tuple)):
            raise Problem(f"must be a list of {self.what}, not {quote(value)}")
        if not self.least <= len(value) <= self.most:
            span = f"{self.least} to {self.most:,}" if self.least < self.most else self.most
            run_together = any(isinstance(each, str) and " " in each for each in value)
            hint = "; put commas between them" if run_together else ""
            raise Problem(f"must hold {span} {self.what}, not {len(value):,}{hint}")
        return list(value)


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[
    float, BeforeValidator(_positive), WithJsonSchema({"type": "number", "exclusiveMinimum": 0})
]
Length = Annotated[
    float, BeforeValidator(_not_negative), WithJsonSchema({"type": "number", "minimum": 0})
]
Version = Annotated[int, BeforeValidator(check_version), WithJsonSchema({"const": FORMAT_VERSION})]
Name = Annotated[str, BeforeValidator(_name)]
ModelName = Annotated[
    str, BeforeValidator(_model), WithJsonSchema({"type": "string", "examples": list(MODELS)})
]
Pair = Annotated[list[Number], Sized("numbers", 2, 2)]
Pose = Annotated[list[Number], Sized("numbers", 3, 3)]
FileName = Annotated[str, BeforeValidator(_file_name)]
