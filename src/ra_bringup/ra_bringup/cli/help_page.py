"""How `--help` looks: options in panels by purpose, and flags without a type."""

from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

OUTPUT, STRATEGIES = "Output", "Strategies"


def option(panel: str, text: str, *flags: str, **settings: Any) -> Any:
    """A `typer.Option` that is listed in that panel."""
    return typer.Option(*flags, help=text, rich_help_panel=panel, **settings)


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> Any:
        return _with_bare_flags(super().get_params(ctx))


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> Any:
        return _with_bare_flags(super().get_params(ctx))


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    """Typer prints `<bool>` beside a flag, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters
