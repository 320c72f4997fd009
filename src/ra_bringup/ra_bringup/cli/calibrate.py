"""`ra calibrate`: measure one connected robot."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.bundled import scenario_path
from ra_bringup.cli.help_page import option
from ra_bringup.cli.options import JsonOption, ScenarioArgument, load
from ra_bringup.cli.terminal import print_json, remark
from ra_core.errors import InputError

_WIRING = "The robot's wiring"


def command(
    scenario: ScenarioArgument,
    robot: Annotated[
        str | None, typer.Argument(metavar="[ROBOT]", help="Its name. By default, the first.")
    ] = None,
    reach: Annotated[
        float | None,
        option("Steps", "How far it may go. Default: 3 s at its max_speed.", metavar="METRES"),
    ] = None,
    yes: Annotated[bool, option("Steps", "Begin without asking.", "--yes")] = False,
    params_file: Annotated[
        Path | None,
        option(_WIRING, "ROS parameters, as for a game.", metavar="FILE", exists=True),
    ] = None,
    namespace: Annotated[str, option(_WIRING, "Of its topics.", metavar="NAME")] = "",
    network: Annotated[bool, option(_WIRING, "Let DDS leave this host.", "--network")] = False,
    as_json: JsonOption = False,
) -> None:
    """Drive one connected robot through a few steps, and print its model."""
    from ra_bringup.graph.calibration import calibrate
    from ra_bringup.graph.nodes import GraphOptions
    from ra_lab.calibration import Steps, default_reach

    game = load(scenario)
    chosen = next((each for each in game.robots if robot in (None, each.name)), None)
    if chosen is None:
        names = ", ".join(each.name for each in game.robots) or "none"
        raise InputError(f"the scenario has no robot {robot or 'at all'}; its robots: {names}")
    reach = default_reach(chosen) if reach is None else reach
    if not 0 < reach < math.inf:
        raise InputError(f"--reach must be above zero, not {reach:g}")
    Steps(chosen, game.dimension, reach)  # Refuses a point before anything is started.
    options = GraphOptions(namespace=namespace, params_file=str(params_file or ""), network=network)

    where = "all round and above" if game.dimension == 3 else "all round"
    remark(
        f"{chosen.name} will move at up to {chosen.max_speed:g} m/s, and avoid nothing. It needs "
        f"{reach + chosen.model.body_radius:.2g} m of free space {where}. Ctrl-C stops it."
    )
    confirm = None if yes or not sys.stdin.isatty() else _wait_for_enter
    entry = calibrate(scenario_path(scenario), chosen.name, reach, options, remark, confirm)
    if as_json:
        print_json({"models": {chosen.model.name: entry}, "warnings": list(game.warnings)})
    else:
        figures = "".join(f"\n    {key}: {value}" for key, value in entry.items())
        remark(f"In the scenario, this applies to every robot whose model is {chosen.model.name}.")
        print(f"models:\n  {chosen.model.name}:{figures}")


def _wait_for_enter() -> None:
    remark("Press Enter once it is ready, and in the air if it flies.")
    if not sys.stdin.readline():
        raise typer.Abort
