"""`ra reproduce`: the paper's experiments and ours, with a page that sets them side by side."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.cli.sweep import JobsOption, SchedulerOption, games_bar


class Study(str, Enum):
    single = "single"
    allocation = "allocation"
    exact = "exact"
    attacks = "attacks"
    guard = "guard"
    edge = "edge"


def command(
    quick: Annotated[bool, typer.Option("--quick", help="Play a few small games only.")] = False,
    study: Annotated[
        list[Study] | None,
        typer.Option(metavar="NAME", help=f"Only this one of {', '.join(Study)}. May be repeated."),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Games already in it are not played again.")
    ] = Path("runs/reproduce"),
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Repeat the paper's experiments, and measure the exact allocator and the harder attacks."""
    from ra_lab.reproduce import FULL, QUICK, STUDIES, reproduce

    scale, studies = QUICK if quick else FULL, [each.value for each in study or ()]
    with games_bar() as progress:
        page = reproduce(
            out, scale, studies or list(STUDIES), jobs=jobs, scheduler=scheduler, progress=progress
        )
    print(f"Our figures beside the paper's: {page}")
    print("Beside that page are the same as Markdown, its box plots, and every game as CSV.")
