"""Many games into one CSV, resumably."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from ra_core.errors import InputError
from ra_core.scenario import Scenario
from ra_lab.families import Family
from ra_lab.sweep.games import Game, Score, blamed_on, scenario_id
from ra_lab.sweep.table import Scores, Table, open_table
from ra_lab.sweep.workers import scored

__all__ = ["Game", "Score", "Scores", "sweep"]


def sweep(
    games: Sequence[Game],
    families: Mapping[str, Family],
    path: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    shared: bool = False,
) -> Scores:
    """Play those of the games that the CSV at `path` lacks, and return the scores of all.

    Args:
        families: Each game's family, by name.
        jobs: How many processes play; one for each core by default.
        scheduler: A Dask scheduler's address, to play there instead.
        progress: Told how many games are done, of how many.
        shared: Whether the file may hold other games too.

    Raises:
        InputError: The file holds another sweep, or a strategy does not exist.
        RunError: A strategy or a worker failed. The games played until then are in the file.
    """

    def scenario_of(game: Game) -> Scenario:
        with blamed_on(game):
            draw = families[game.family]
            return draw(game.defenders, game.attackers, game.seed, game.capture_radius)

    wanted = dict.fromkeys(games)
    with open_table(path) as table:
        stranger = next((game for game in table.scores if game not in wanted), None)
        if stranger is not None and not shared:
            raise InputError(f"{path} holds another sweep, with the game {stranger}")
        _check_scenarios(table, [game for game in wanted if game in table.scores], scenario_of)
        missing = [game for game in wanted if game not in table.scores]
        done = len(wanted) - len(missing)
        progress(done, len(wanted))
        if missing:
            with closing(scored(((g, scenario_of(g)) for g in missing), jobs, scheduler)) as scores:
                for count, (game, score) in enumerate(scores, start=done + 1):
                    table.add(game, score)
                    progress(count, len(wanted))
        table.sort(wanted)
        return {game: table.scores[game] for game in wanted}


def _check_scenarios(
    table: Table, played: Sequence[Game], scenario_of: Callable[[Game], Scenario]
) -> None:
    """Refuse to go on if a family has changed, going by one game of each size and radius."""
    for game in {game._replace(seed=0): game for game in played}.values():
        if scenario_id(scenario_of(game)) != table.scores[game].scenario_id:
            raise InputError(f"{table.path} holds another sweep: {game.family} has changed since")
