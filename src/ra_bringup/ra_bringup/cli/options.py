"""The arguments and options that several commands share."""

from typing import TYPE_CHECKING, Annotated

import typer

from ra_bringup.bundled import scenario_names, scenario_path

if TYPE_CHECKING:
    from ra_core.scenario import Scenario

ScenarioArgument = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help=f"A YAML or JSON file, or a bundled name: {', '.join(scenario_names())}.",
    ),
]
AttackOption = Annotated[
    str,
    typer.Option(metavar="NAME", help="optimal, straight, random, feint, decoy or module:object."),
]
AllocatorOption = Annotated[
    str, typer.Option(metavar="NAME", help="mdea (the paper's), exact or module:object.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print only the result, as JSON.")]


def load(scenario: str) -> "Scenario":
    """The scenario that a `ScenarioArgument` names."""
    from ra_core.scenario import load_scenario

    return load_scenario(scenario_path(scenario))
