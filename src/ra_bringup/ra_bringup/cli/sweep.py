"""`ra sweep`: play families of scenarios over seeds, team sizes, attacks and defences."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ra_bringup.cli.help_page import OUTPUT, STRATEGIES, option
from ra_bringup.cli.options import load
from ra_bringup.cli.terminal import count, progress_bar, stdout_reserved
from ra_core.errors import InputError

if TYPE_CHECKING:
    from ra_lab.families import Family
    from ra_lab.sweep import Game, Scores

_GAMES, _WORKERS = "Games", "Workers"

JobsOption = Annotated[
    int | None,
    option(_WORKERS, "Processes that play. Default: one a core.", metavar="N", min=1, max=1024),
]
SchedulerOption = Annotated[
    str | None, option(_WORKERS, "Play on the Dask cluster at this address.", metavar="ADDRESS")
]

_USUAL_TEAMS = 5, 5
_MOST_GAMES = 5_000_000


def _several(panel: str, metavar: str, text: str) -> Any:
    return option(panel, f"{text} May be repeated.", metavar=metavar)


def command(
    families: Annotated[
        list[str],
        typer.Argument(
            metavar="FAMILY...", help="disc, point, edge, face, a scenario or module:object."
        ),
    ],
    teams: Annotated[
        list[str] | None,
        _several(_GAMES, "NvM", "Defenders and attackers. Default: a file's own, or 5v5."),
    ] = None,
    attack: Annotated[list[str] | None, _several(STRATEGIES, "NAME", "Default: optimal.")] = None,
    allocator: Annotated[list[str] | None, _several(STRATEGIES, "NAME", "Default: mdea.")] = None,
    defence: Annotated[
        list[str] | None, _several(STRATEGIES, "MODULE:OBJECT", "A whole defence.")
    ] = None,
    capture_radius: Annotated[
        list[float] | None, _several(_GAMES, "METRES", "Default: the family's.")
    ] = None,
    seeds: Annotated[int, option(_GAMES, "Games for each combination.", metavar="N", min=1)] = 100,
    first_seed: Annotated[
        int, option(_GAMES, "Seeds count up from this one.", metavar="N", min=0)
    ] = 0,
    keep_starts: Annotated[
        bool, option(_GAMES, "Play a scenario's own starts, not random ones.", "--keep-starts")
    ] = False,
    out: Annotated[
        Path, option(OUTPUT, "A sweep that was cut short goes on in it.", metavar="CSV")
    ] = Path("sweep.csv"),
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Play many ideal games on all cores or a Dask cluster, into one CSV."""
    from ra_lab.sweep import Game, sweep

    if not all(0 <= radius < math.inf for radius in capture_radius or ()):
        raise InputError("--capture-radius must be finite and not negative")
    if keep_starts and teams:
        raise InputError("--keep-starts plays a scenario's own teams, so it cannot take --teams")
    sizes = [_teams(each) for each in teams or ()]
    by_name: dict[str, Family] = {}
    settings = []
    for given in dict.fromkeys(families):
        name, family, usual = _family(given, keep_starts)
        if by_name.setdefault(name, family) is not family:
            raise InputError(f"two families are named {name!r}; give {given} another name")
        settings += [(name, *size) for size in sizes or [usual]]

    defences = [(each, "") for each in allocator or ([] if defence else ["mdea"])]
    defences += [("", each) for each in defence or ()]
    radii: list[float | None] = [*capture_radius] if capture_radius else [None]
    cases = list(product(settings, radii, attack or ["optimal"], defences))
    if seeds * len(cases) > _MOST_GAMES:
        raise InputError(f"that is {seeds * len(cases):,} games; a sweep holds {_MOST_GAMES:,}")
    # Seed by seed, so that a mistyped name shows at once and a part of a sweep is balanced.
    games = [
        Game(*setting, radius, seed, theirs, *ours)
        for seed in range(first_seed, first_seed + seeds)
        for setting, radius, theirs, ours in cases
    ]
    with games_bar() as progress:
        scores = sweep(games, by_name, out, jobs=jobs, scheduler=scheduler, progress=progress)
    _print_means(scores)
    print(f"{count(len(scores), 'game')} in {out}")


@contextmanager
def games_bar() -> Iterator[Callable[[int, int], None]]:
    """A progress bar, as a function of how many games are done, of how many."""
    with stdout_reserved(), progress_bar() as bar:
        task = bar.add_task("Games", total=None, visible=False)
        yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)


def _teams(text: str) -> tuple[int, int]:
    from ra_core.scenario.file.limits import MAX_TEAM

    sizes = re.fullmatch(r"\s*(\d{1,9})\s*v\s*(\d{1,9})\s*", text, re.IGNORECASE)
    if not sizes or max(map(int, sizes.groups())) > MAX_TEAM:
        wanted = f"defenders and attackers as in 6v12, at most {MAX_TEAM:,} a side"
        raise InputError(f"--teams takes {wanted}, not {text!r}")
    return int(sizes[1]), int(sizes[2])


def _family(given: str, keep_starts: bool) -> tuple[str, "Family", tuple[int, int]]:
    """Its name in the CSV, the family, and its usual team sizes."""
    from functools import partial

    from ra_core.errors import ScenarioError
    from ra_lab.families import FAMILIES, fixed_family, plugin_family, random_scenario

    if given in FAMILIES or (":" in given and not Path(given).exists()):
        if keep_starts:
            raise InputError(f"--keep-starts needs a scenario, and {given} is a family")
        return given, FAMILIES.get(given) or plugin_family(given), _USUAL_TEAMS
    try:
        scenario = load(given)
    except ScenarioError as error:
        others = "" if Path(given).exists() else f", nor a family ({', '.join(FAMILIES)})"
        raise ScenarioError(f"{error}{others}") from None
    family = fixed_family(scenario) if keep_starts else partial(random_scenario, scenario)
    return scenario.name, family, (len(scenario.defenders), len(scenario.attackers))


def _print_means(scores: "Scores") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    groups: dict[Game, list[tuple[int, int, int]]] = {}
    for game, score in scores.items():
        counts = score.guaranteed_at_start, score.captured, score.reached
        groups.setdefault(game._replace(seed=0), []).append(counts)
    names = (Column(title, overflow="fold") for title in ("family", "attack", "defence"))
    means = (Column(title, justify="right") for title in ("promised", "captured", "reached"))
    table = Table(*names, *means, box=box.SIMPLE_HEAD, caption="means over the seeds")
    for game, rows in groups.items():
        averages = (f"{sum(each) / len(rows):.2f}" for each in zip(*rows, strict=True))
        table.add_row(game.setting, game.attack, game.allocator or game.defence, *averages)
    Console(markup=False, emoji=False).print(table)
