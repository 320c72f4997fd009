"""`ra promise`: measure whether robots with dynamics keep the promise."""

from collections.abc import Callable
from dataclasses import asdict
from enum import Enum
from typing import TYPE_CHECKING, Annotated

import typer

from ra_bringup.cli.options import JsonOption, load
from ra_bringup.cli.terminal import print_json, progress_bar

if TYPE_CHECKING:
    from ra_lab.promise import Tally


_OPEN = ("indoor", "outdoor")
_AT_THE_EDGE = (*_OPEN, "closet", "cage", "office", "buildings")


class Simulator(str, Enum):
    embedded = "embedded"
    gazebo = "gazebo"
    harmonic = "harmonic"
    classic = "classic"


def command(
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SCENARIO]...",
            help="Arenas and teams, whose starts are drawn anew. Default: indoor and outdoor, "
            "and with --edge also closet, cage, office and buildings.",
        ),
    ] = None,
    games: Annotated[int, typer.Option(min=1, help="How many starts, over all arenas.")] = 1000,
    seed: Annotated[int, typer.Option(min=0, help="The first game's seed.")] = 0,
    sim: Annotated[Simulator, typer.Option(help="What moves the robots.")] = Simulator.embedded,
    delay: Annotated[
        int | None,
        typer.Option(min=0, max=50, help="Ticks by which commands are late: 1, or 0 with --noise."),
    ] = None,
    noise: Annotated[
        bool, typer.Option("--noise", help="Add each model's noise, latency and slow reports.")
    ] = False,
    wind: Annotated[float, typer.Option(min=0, metavar="M/S", help="Blow on the drones.")] = 0.0,
    edge: Annotated[
        bool, typer.Option("--edge", help="Slide the attackers until the promise barely holds.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Count broken promises and collisions in random games, with margins and without."""
    from ra_lab.promise import study, tally

    arenas = [load(scenario) for scenario in scenarios or (_AT_THE_EDGE if edge else _OPEN)]
    late = int(not noise) if delay is None else delay
    with progress_bar() as bar:
        playing = study(arenas, range(seed, seed + games), sim.value, late, edge, noise, wind)
        trials = list(bar.track(playing, total=games, description="Games"))

    if as_json:
        report = {"total": asdict(tally(trials)), "trials": [asdict(each) for each in trials]}
        print_json(report | {"warnings": [text for arena in arenas for text in arena.warnings]})
        return
    rows = [(arena.name, [each for each in trials if each.arena == arena.name]) for arena in arenas]
    attacks = dict.fromkeys(each.attack for each in trials)
    rows += [(attack, [each for each in trials if each.attack == attack]) for attack in attacks]
    _print_table([(name, tally(some)) for name, some in [*rows, ("all", trials)] if some], edge)
    if alarms := tally(trials).false_alarms:
        print(f"The check for wrong wiring gave a false alarm in {alarms} of these games.")


def _print_table(rows: list[tuple[str, "Tally"]], edge: bool) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    columns: dict[str, Callable[[Tally], object]] = {
        "games": lambda sums: sums.games,
        "promised\nof ideal": lambda sums: (
            f"{sums.promised / sums.ideal:.1%}" if sums.ideal else "-"
        ),
        "broken": lambda sums: sums.broken,
        "withdrawn": lambda sums: sums.withdrawn,
        "collided": lambda sums: sums.collided,
        "broken,\nno margins": lambda sums: sums.broken_without_margins,
    }
    if edge:  # Those starts are chosen by their promise, and not played without margins.
        del columns["promised\nof ideal"], columns["broken,\nno margins"]
    table = Table("", *(Column(title, justify="right") for title in columns), box=box.SIMPLE_HEAD)
    for name, sums in rows:
        table.add_row(name, *(str(cell(sums)) for cell in columns.values()))
    Console(markup=False).print(table)
