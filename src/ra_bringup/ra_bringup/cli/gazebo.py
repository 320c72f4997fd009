"""`ra gazebo`: get Gazebo, write worlds for it, and measure it."""

from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.cli.options import ScenarioArgument, load
from ra_bringup.cli.terminal import remark

app = typer.Typer(no_args_is_help=True, help="Get Gazebo, write worlds for it, and measure it.")


@app.command()
def setup(
    mirror: Annotated[
        str | None, typer.Option(metavar="URL", help="A Debian mirror that has Debian 11.")
    ] = None,
) -> None:
    """Use the installed Gazebo 11 or else get one, and build the firmware plugin for it."""
    from ra_gazebo.install import build_root, find_gazebo

    gazebo = find_gazebo()
    if gazebo is None:
        remark("Getting Gazebo 11 from Debian's packages: 2.2 GB, and a few minutes.")
        gazebo = build_root(mirror)
    remark(f"Using {gazebo}. Building its plugin takes half a minute the first time.")
    print(f"Gazebo is ready, with its plugin in {gazebo.plugin_folder()}")


@app.command()
def world(
    scenario: ScenarioArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The SDF file to write or replace.")],
) -> None:
    """Write the world in which a scenario is played."""
    from ra_gazebo.world import write_world

    print(write_world(load(scenario), file))


@app.command()
def measure() -> None:
    """Compare the embedded robots' step responses with Gazebo's, and time the bundled worlds."""
    from ra_sim.gazebo.comparison import MANOEUVRES, real_time_factor, step_differences

    print(f"{'largest difference':42}{'mm':>6}{'mm/s':>7}{'mrad':>7}")
    for model in MANOEUVRES:
        for name, gap in step_differences(model).items():
            figures = f"{gap.position * 1e3:6.1f}{gap.velocity * 1e3:7.1f}{gap.heading * 1e3:7.1f}"
            print(f"{model.name:20}{name:22}{figures}")
    for name in ("indoor", "outdoor"):
        print(f"{name}: {real_time_factor(load(name)):.1f} times real time")
