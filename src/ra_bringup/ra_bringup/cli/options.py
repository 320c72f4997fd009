"""The arguments and options that several commands share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from ra_bringup.bundled import scenario_names, scenario_path
from ra_bringup.cli.help_page import OUTPUT, STRATEGIES, option
from ra_bringup.cli.terminal import remark

if TYPE_CHECKING:
    from ra_core.scenario import Scenario

ScenarioArgument = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help=f"A YAML or JSON file, or a bundled name: {', '.join(scenario_names())}.",
    ),
]
ALLOCATORS = "mdea (the paper's), exact, guard or module:object."
AttackOption = Annotated[
    str,
    option(
        STRATEGIES,
        "optimal, straight, random, feint, decoy, block, rush, gap or module:object.",
        metavar="NAME",
    ),
]
AllocatorOption = Annotated[str, option(STRATEGIES, ALLOCATORS, metavar="NAME")]
JsonOption = Annotated[bool, option(OUTPUT, "Print only the result, as JSON.", "--json")]


def load(scenario: str) -> "Scenario":
    """The scenario that a `ScenarioArgument` names."""
    from ra_core.scenario import load_scenario

    return load_scenario(scenario_path(scenario))


def warned(scenario: "Scenario", doubts: Iterable[str]) -> "Scenario":
    """Print further warnings, and add them to those that the scenario's results will carry."""
    texts = tuple(doubts)
    for text in texts:
        remark(f"warning: {text}")
    return replace(scenario, warnings=scenario.warnings + texts)
