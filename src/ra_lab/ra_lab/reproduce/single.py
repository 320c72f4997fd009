"""The paper's two tables on one attacker: our coordination against a baseline, start by start."""

from pathlib import Path
from typing import NamedTuple

from ra_core.numerics.arrays import Flags
from ra_lab.reproduce.study import (
    Scale,
    Study,
    column,
    paragraphs,
    seeded,
    setting,
    share,
    table,
)
from ra_lab.sweep import Game, Scores


class Comparison(NamedTuple):
    """`published` takes (defenders, capture radius) to the paper's percentage for each class."""

    title: str
    family: str
    baseline: str
    plugin: str
    published: dict[tuple[int, float], tuple[float, float, float, float]]


CLASSES = "both win", "only ours wins", "only the baseline wins", "neither wins"
COMPARISONS = (
    Comparison(
        "2D, unit disc",
        "disc",
        "pursuit-defence",
        "ra_lab.baselines:PursuitDefence",
        {
            (2, 0.5): (25.6, 7.1, 0.0, 67.3),
            (3, 0.5): (33.0, 10.0, 0.0, 57.0),
            (2, 3.0): (33.9, 18.8, 0.0, 47.3),
            (3, 3.0): (41.6, 22.4, 0.0, 36.0),
        },
    ),
    Comparison(
        "3D, point target",
        "point",
        "two-defender HJI",
        "ra_lab.baselines:TwoDefenderHji",
        {
            (2, 0.1): (66.5, 0.9, 0.0, 32.6),
            (3, 0.1): (72.2, 1.6, 0.0, 26.2),
            (2, 2.0): (84.3, 7.3, 0.0, 8.4),
            (3, 2.0): (81.6, 13.6, 0.0, 5.2),
        },
    ),
)

# Win rates this many points apart count as the same result.
_CLOSE = 4.0


def games(scale: Scale) -> list[Game]:
    rows = [_sides(scale, each, *row) for each in COMPARISONS for row in each.published]
    return [game for ours, theirs in rows for game in ours + theirs]


def report(scale: Scale, scores: Scores, folder: Path) -> str:
    return paragraphs(
        "## One attacker",
        f"Percent of {scale.duels:,} played games a row. The four classes are the paper's true "
        "positive, false negative, false positive and true negative.",
        *(_compare(scale, scores, each) for each in COMPARISONS),
    )


def _sides(
    scale: Scale, comparison: Comparison, defenders: int, radius: float
) -> tuple[list[Game], list[Game]]:
    ours = seeded(setting(comparison.family, defenders, 1, radius), scale.duels)
    return ours, [game._replace(allocator="", defence=comparison.plugin) for game in ours]


def _compare(scale: Scale, scores: Scores, comparison: Comparison) -> str:
    rows, gaps, upsets, broken = [], [], 0, 0
    for (defenders, radius), published in comparison.published.items():
        ours, theirs = _sides(scale, comparison, defenders, radius)
        we, they = (column(scores, side, "captured") > 0 for side in (ours, theirs))
        our_rate, paper_rate = 100 * we.mean(), published[0] + published[1]
        rows.append([defenders, radius, "here", share(we), *map(share, _classes(we, they))])
        rows.append(["", "", "paper", *(f"{each:.1f}" for each in (paper_rate, *published))])
        gaps.append(our_rate - paper_rate)
        upsets += int((they & ~we).sum())
        broken += int((~we & (column(scores, ours, "guaranteed_at_start") > 0)).sum())
    verdict = "within" if max(map(abs, gaps)) <= _CLOSE else "**not** within"
    return paragraphs(
        f"### {comparison.title}, against {comparison.baseline} (a reconstruction)",
        table(["defenders", "radius", "", "ours wins", *CLASSES], rows),
        f"Our win rates are {verdict} {_CLOSE:g} points of the paper's: they differ by "
        f"{min(gaps):+.1f} to {max(gaps):+.1f}. Games that only the baseline won: {upsets}. "
        f"Games that we lost from a start that wins net of the time-step margin: {broken}.",
    )


def _classes(we: Flags, they: Flags) -> list[Flags]:
    return [we & they, we & ~they, ~we & they, ~we & ~they]


STUDY = Study(games, report)
