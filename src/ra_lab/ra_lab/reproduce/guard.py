"""The `guard` allocator against pairs, a ring and a keeper; and from the edge of its promise."""

import math
from pathlib import Path

from ra_core.attacks import ATTACKS
from ra_core.numerics.arrays import Floats
from ra_lab.guard_games import EDGES
from ra_lab.reproduce.study import Scale, Study, column, paragraphs, seeded, setting, table
from ra_lab.sweep import Game, Scores

OUTNUMBERED = setting("home", 12, 40), setting("disc", 12, 40), setting("disc", 6, 12)
BASELINES = {"ring": "ra_lab.baselines:Ring", "keeper": "ra_lab.baselines:Keeper"}
_PROMISERS, _STOPPERS = ("exact", "ring", "guard"), ("exact", "keeper", "guard")
EDGE_ATTACKS = "optimal", "straight", "feint", "rush", "gap"


def guard_games(scale: Scale) -> list[Game]:
    contests = [("optimal", "ring"), *((attack, name) for attack in ATTACKS for name in _STOPPERS)]
    return [game for row in OUTNUMBERED for each in contests for game in _games(scale, row, *each)]


def guard_report(scale: Scale, scores: Scores, folder: Path) -> str:
    def mean(name: str, row: Game, attack: str, defence: str) -> str:
        games = _games(scale, row, attack, defence)
        values = _stopped(scores, games) if name == "stopped" else column(scores, games, name)
        return f"{values.mean():.2f}"

    promised = [
        [row.setting]
        + [mean("guaranteed_at_start", row, "optimal", each) for each in _PROMISERS]
        + [mean("ceiling", row, "optimal", "guard")]
        for row in OUTNUMBERED
    ]
    stopped = [
        [row.setting, attack, *(mean("stopped", row, attack, each) for each in _STOPPERS)]
        for row in OUTNUMBERED
        for attack in ATTACKS
    ]
    return paragraphs(
        "## The guard allocator",
        "On the unit disc. In `home`, defenders start within 3 m and attackers beyond 2.5 m.",
        "### Guaranteed at the start",
        table(["set-up", *_PROMISERS, "ceiling"], promised),
        "### Stopped",
        table(["set-up", "attack", *_STOPPERS], stopped),
    )


def edge_games(scale: Scale) -> list[Game]:
    return [game for name in EDGES for game in _from_the_edge(scale, name)]


def edge_report(scale: Scale, scores: Scores, folder: Path) -> str:
    rows = []
    for name in EDGES:
        games = _from_the_edge(scale, name)
        promised, kept, withdrawn = (
            int(column(scores, games, each).sum())
            for each in ("guaranteed_at_start", "promise_kept", "withdrawn")
        )
        rows.append([games[0].setting, len(games), promised, len(games) - kept, withdrawn])
    return paragraphs(
        "## Fences and gates at their edge",
        "The attackers start as near as the promise allows, and play "
        f"{', '.join(EDGE_ATTACKS)} by turns.",
        table(["set-up", "games", "promised", "broken", "withdrawals"], rows),
    )


def _games(scale: Scale, row: Game, attack: str, defence: str) -> list[Game]:
    baseline = BASELINES.get(defence, "")
    game = row._replace(attack=attack, allocator="" if baseline else defence, defence=baseline)
    return seeded(game, max(scale.contests // 2, 1))


def _from_the_edge(scale: Scale, name: str) -> list[Game]:
    game = setting(name, *EDGES[name][1:])._replace(allocator="guard")
    starts = seeded(game, math.ceil(scale.duels / 12))
    return [start._replace(attack=attack) for start in starts for attack in EDGE_ATTACKS]


def _stopped(scores: Scores, games: list[Game]) -> Floats:
    return games[0].attackers - column(scores, games, "reached")


GUARD_STUDY = Study(guard_games, guard_report)
EDGE_STUDY = Study(edge_games, edge_report)
