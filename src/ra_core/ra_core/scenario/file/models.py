"""A scenario's `models`: kinds of robot that it defines for itself."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from ra_core.scenario import own_models
from ra_core.scenario.file.limits import MAX_TEAM
from ra_core.scenario.file.problem import Problem, canonical, quote, suggest
from ra_core.scenario.file.values import Entry, Length, ModelName, Positive
from ra_core.scenario.models import MODELS, RobotModel
from ra_core.scenario.own_models import KINDS, WHEEL_FIGURES, model_like, new_model

# Beyond these a figure is surely in other units.
_MOST = {"lag": 10.0, "latency": 5.0, "speed_share": 1.0}


def _kind(value: Any) -> str:
    if (kind := canonical(value)) not in KINDS:
        raise Problem(f"unknown kind {quote(value)}; choose from {', '.join(KINDS)}")
    return kind


Kind = Annotated[str, BeforeValidator(_kind), WithJsonSchema({"enum": list(KINDS)})]


class Model(Entry):
    """A kind of robot: a `kind` with its figures, or `like` another model with some changed."""

    kind: Kind | None = None
    like: ModelName | None = Field(None, description="A bundled model, or one defined above.")
    max_speed: Positive | None = Field(None, description="In m/s.")
    safety_radius: Length | None = Field(None, description="Kept clear round its centre, in m.")
    body_radius: Positive | None = Field(None, description="To its farthest part, in m.")
    acceleration: Positive | None = Field(None, description="Speeding up and braking, in m/s².")
    lag: Length | None = Field(None, description="The time constant of its speed, in s.")
    latency: Length | None = Field(None, description="From a pose to the answer's effect, in s.")
    report_rate: Positive | None = Field(None, description="Poses per second.")
    position_noise: Length | None = Field(None, description="The most that a pose is off, in m.")
    speed_share: Positive | None = Field(None, description="Of a commanded speed that it reaches.")
    wheel_separation: Positive | None = Field(None, description="A unicycle's, in m.")
    max_turn_rate: Positive | None = Field(None, description="A unicycle's, in rad/s.")

    def build(self, name: str, known: Mapping[str, RobotModel]) -> RobotModel:
        figures = {key: value for key, value in self if isinstance(value, float)}
        if self.like is not None:
            parent = named_model(self.like, known, "like")
            if self.kind not in (None, parent.kind):
                raise Problem(f"{parent.name} is a {parent.kind}; leave out kind or like", "kind")
            _check_figures(parent.kind, figures)
            return model_like(name, parent, **figures)
        if self.kind is None:
            raise Problem(f"needs a kind ({', '.join(KINDS)}), or to be like another model")
        for key in ("max_speed", "safety_radius"):
            if not figures.get(key):
                raise Problem("a model that is not like another needs this, above zero", key)
        _check_figures(self.kind, figures)
        return new_model(name, self.kind, **figures)


def _by_name(value: Any) -> Any:
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise Problem(f"must be a mapping from names to models, not {quote(value)}")
    if len(value) > 2 * MAX_TEAM:
        raise Problem(f"must hold at most {2 * MAX_TEAM:,} models, not {len(value):,}")
    names: dict[str, Any] = {}
    for written, entry in value.items():
        if (name := canonical(written)) in names:
            raise Problem("this name is repeated", name)
        names[name] = entry
    return names


Models = Annotated[dict[str, Model], BeforeValidator(_by_name)]


def build_models(entries: Mapping[str, Model]) -> dict[str, RobotModel]:
    """These and the bundled ones, whose names they may take over."""
    known = dict(MODELS)
    for name, entry in entries.items():
        try:
            known[name] = entry.build(name, known)
        except Problem as problem:
            raise Problem(str(problem), "models", name, *problem.field) from None
    return known


def named_model(name: str, known: Mapping[str, RobotModel], *field: str | int) -> RobotModel:
    if name not in known:
        raise Problem(f"unknown model {quote(name)}; {suggest(name, known)}", *field)
    return known[name]


def _check_figures(kind: str, figures: Mapping[str, float]) -> None:
    least, most = {"report_rate": 1.0}, dict(_MOST)
    if kind == "quadrotor":
        least["lag"] = own_models.QUADROTOR_LEAST_LAG
        most["acceleration"] = own_models.QUADROTOR_MOST_ACCELERATION
    for key, value in figures.items():
        if key in WHEEL_FIGURES and kind != "unicycle":
            raise Problem(f"only a unicycle has this, and not a {kind}", key)
        if value < least.get(key, value):
            raise Problem(f"must be at least {least[key]:g} for a {kind}, not {value:g}", key)
        if value > most.get(key, value):
            raise Problem(f"must be at most {most[key]:g} for a {kind}, not {value:g}", key)
