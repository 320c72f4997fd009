"""`ra analyze`: what can be promised before a game starts."""

import math
from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.cli.options import AllocatorOption, JsonOption, ScenarioArgument, load
from ra_bringup.cli.terminal import print_json, remark, stdout_reserved
from ra_bringup.cli.words import describe_analysis
from ra_core.errors import InputError


def command(
    scenario: ScenarioArgument,
    allocator: AllocatorOption = "mdea",
    time_budget: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="When exact settles for its best so far."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the analysis, as PNG, SVG or PDF.")
    ] = None,
    map_file: Annotated[
        Path | None,
        typer.Option("--map", metavar="FILE", help="Draw from where an attacker gets through."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Say who is sure to be stopped and by whom, who cannot be, and by what margin."""
    budget = math.inf if time_budget is None else time_budget
    if not budget >= 0:
        raise InputError(f"--time-budget must be 0 or more seconds, not {budget}")
    if plot and map_file and plot.resolve() == map_file.resolve():
        raise InputError(f"--plot and --map would both write {plot}")
    game = load(scenario)

    from ra_core.analysis import analyze

    with stdout_reserved():
        analysis = analyze(game, allocator, time_budget=budget)
    if plot or map_file:
        from ra_viz.plots import plot_analysis, plot_map

        if plot:
            plot_analysis(analysis, plot)
            remark(f"Wrote {plot}")
        if map_file:
            plot_map(game, map_file)
            remark(f"Wrote {map_file}")
    if as_json:
        print_json(analysis.to_dict())
    else:
        print(describe_analysis(analysis))
