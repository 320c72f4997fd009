"""`ra gazebo`: get Gazebo, write worlds for it, and measure it."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.cli.options import ScenarioArgument, load
from ra_bringup.cli.terminal import remark
from ra_core.errors import InputError

app = typer.Typer(no_args_is_help=True, help="Get Gazebo, write worlds for it, and measure it.")


class Which(str, Enum):
    GAZEBO = "gazebo"
    HARMONIC = "harmonic"
    CLASSIC = "classic"


@app.command()
def setup(
    which: Annotated[
        Which,
        typer.Argument(
            metavar="[NAME]",
            help="harmonic or classic. By default the one that is installed, or easiest to get.",
            show_default=False,
        ),
    ] = Which.GAZEBO,
    mirror: Annotated[
        str | None,
        typer.Option(metavar="URL", help="A Debian mirror that has Debian 11, for Classic."),
    ] = None,
) -> None:
    """Use the installed Gazebo or else get one, and build the firmware plugin for it."""
    from ra_gazebo.install import find_gazebo, get_gazebo

    if mirror and which is Which.HARMONIC:
        raise InputError("--mirror is for Classic. Harmonic comes through conda's own settings")
    name = Which.CLASSIC.value if mirror else which.value
    gazebo = find_gazebo(name)
    if gazebo is None:
        remark("Getting Gazebo takes 2 to 3 GB, and a few minutes.")
        gazebo = get_gazebo(name, mirror)
    remark(f"Using {gazebo}. Building its plugin takes half a minute the first time.")
    print(f"Gazebo is ready, with its plugin in {gazebo.plugin_folder()}")


@app.command()
def world(
    scenario: ScenarioArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The SDF file to write or replace.")],
    sim: Annotated[str, typer.Option(metavar="NAME", help="harmonic or classic.")] = "classic",
) -> None:
    """Write the world in which a scenario is played."""
    from ra_gazebo.world import write_world

    print(write_world(load(scenario), file, sim))


@app.command()
def measure(sim: Annotated[Which, typer.Option(help="Which Gazebo.")] = Which.GAZEBO) -> None:
    """Compare the embedded robots' step responses with Gazebo's, and time the bundled worlds."""
    from ra_sim.gazebo.comparison import MANOEUVRES, real_time_factor, step_differences

    print(f"{'largest difference':42}{'mm':>6}{'mm/s':>7}{'mrad':>7}")
    for model in MANOEUVRES:
        for name, gap in step_differences(model, sim.value).items():
            figures = f"{gap.position * 1e3:6.1f}{gap.velocity * 1e3:7.1f}{gap.heading * 1e3:7.1f}"
            print(f"{model.name:20}{name:22}{figures}")
    for name in ("indoor", "outdoor"):
        print(f"{name}: {real_time_factor(load(name), sim=sim.value):.1f} times real time")
