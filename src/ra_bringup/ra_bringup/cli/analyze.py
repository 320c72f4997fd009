"""`ra analyze`: what can be promised before a game starts."""

import math
from pathlib import Path
from typing import Annotated

from ra_bringup.cli.help_page import OUTPUT, STRATEGIES, option
from ra_bringup.cli.options import AllocatorOption, JsonOption, ScenarioArgument, load, warned
from ra_bringup.cli.terminal import print_json, remark, spinner, stdout_reserved
from ra_bringup.cli.words import describe_analysis, short_radii
from ra_core.errors import InputError


def command(
    scenario: ScenarioArgument,
    allocator: AllocatorOption = "mdea",
    time_budget: Annotated[
        float | None,
        option(STRATEGIES, "When exact settles for its best so far.", metavar="SECONDS"),
    ] = None,
    plot: Annotated[
        Path | None, option(OUTPUT, "Draw the analysis, as PNG, SVG or PDF.", metavar="FILE")
    ] = None,
    map_file: Annotated[
        Path | None,
        option(OUTPUT, "Draw from where an attacker gets through.", "--map", metavar="FILE"),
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
    from ra_core.defence.on_robots import analyze_on_robots
    from ra_core.rules.robot_margins import robot_margins
    from ra_core.scenario.models import POINT

    on_robots = None
    with spinner("Analysing"), stdout_reserved():
        if any(robot.model != POINT for robot in game.robots):
            game = warned(game, short_radii(game, robot_margins(game), dynamic=True))
            on_robots = analyze_on_robots(game, allocator, budget)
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
        print_json(analysis.to_dict() | ({"on_robots": on_robots.to_dict()} if on_robots else {}))
    else:
        print(describe_analysis(analysis, on_robots))
