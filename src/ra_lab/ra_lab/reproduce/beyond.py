"""Beyond the paper: the exact allocator against MDEA, and harder attacks against both."""

from pathlib import Path

from ra_lab.reproduce.study import (
    Scale,
    Study,
    column,
    gain,
    mean,
    paragraphs,
    seeded,
    setting,
    table,
)
from ra_lab.sweep import Game, Scores

OUTNUMBERED = setting("disc", 6, 12)
ALLOCATORS = "mdea", "exact"
ATTACKS = "optimal", "feint", "decoy"


def exact_games(scale: Scale) -> list[Game]:
    return [game for games in _settings(scale) for game in games + _by("exact", games)]


def exact_report(scale: Scale, scores: Scores, folder: Path) -> str:
    def compared(name: str) -> str:
        rows = []
        for games in _settings(scale):
            mdea, exact = (column(scores, _by(each, games), name) for each in ALLOCATORS)
            ceiling = column(scores, games, "ceiling")
            means = [f"{each.mean():.2f}" for each in (mdea, exact, ceiling)]
            rows.append([games[0].setting, len(games), *means, gain(exact, mdea)])
        return table(["set-up", "games", "MDEA", "exact", "ceiling", "exact − MDEA"], rows)

    switches = [
        [games[0].setting]
        + [mean(column(scores, _by(each, games), "switches")) for each in ALLOCATORS]
        for games in _settings(scale)
    ]
    return paragraphs(
        "## The exact allocator",
        "Both allocators play the same starts against optimal attackers. No defence captures "
        "more than the ceiling.",
        "### Guaranteed at the start",
        compared("guaranteed_at_start"),
        "### Captured",
        compared("captured"),
        "### Switches",
        "How often in a game a defender is taken off an attacker that is still in play.",
        table(["set-up", "MDEA", "exact"], switches),
    )


def attack_games(scale: Scale) -> list[Game]:
    return [game for a in ALLOCATORS for attack in ATTACKS for game in _attacked(scale, a, attack)]


def attack_report(scale: Scale, scores: Scores, folder: Path) -> str:
    rows = []
    for allocator in ALLOCATORS:
        optimal = column(scores, _attacked(scale, allocator, "optimal"), "reached")
        for attack in ATTACKS:
            games = _attacked(scale, allocator, attack)
            arrived = column(scores, games, "reached")
            more = "" if attack == "optimal" else gain(arrived, optimal)
            kept = f"{column(scores, games, 'promise_kept').sum():.0f} of {len(games)}"
            withdrawn = f"{column(scores, games, 'withdrawn').sum():.0f}"
            rows.append([allocator, attack, mean(arrived), more, kept, withdrawn])
    header = "allocator", "attack", "arrived", "more than optimal", "promise kept", "withdrawals"
    return paragraphs("## Harder attacks", "6 v 12 on the unit disc.", table(header, rows))


def _settings(scale: Scale) -> list[list[Game]]:
    """MDEA's games: outnumbered on the disc, then the paper's set-ups, then these outnumbered."""
    families, most = ("edge", "face"), max(scale.sizes)
    level = [setting(family, size, size) for family in families for size in scale.sizes]
    halved = [setting(family, most // 2, most) for family in families]
    return [seeded(OUTNUMBERED, scale.contests), *(seeded(g, scale.starts) for g in level + halved)]


def _by(allocator: str, games: list[Game]) -> list[Game]:
    return [game._replace(allocator=allocator) for game in games]


def _attacked(scale: Scale, allocator: str, attack: str) -> list[Game]:
    return seeded(OUTNUMBERED._replace(allocator=allocator, attack=attack), scale.contests)


EXACT_STUDY = Study(exact_games, exact_report)
ATTACK_STUDY = Study(attack_games, attack_report)
