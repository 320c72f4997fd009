"""What a study is made of, and the arithmetic and Markdown that all studies share."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import stats

from ra_core.numerics.arrays import Floats
from ra_lab.sweep import Game, Scores


class Scale(NamedTuple):
    """How much to play. Seeds count up from 0.

    Attributes:
        duels: Games for each row of the single-attacker tables.
        sizes: Robots a side in the allocation studies.
        starts: Games for each of those sizes.
        contests: Games at 6 v 12 for each attack and allocator.
    """

    duels: int
    sizes: tuple[int, ...]
    starts: int
    contests: int


FULL = Scale(duels=2000, sizes=(10, 20, 30, 40, 50), starts=10, contests=200)
QUICK = Scale(duels=10, sizes=(4, 8), starts=2, contests=3)


class Study(NamedTuple):
    """Which games to play, and how to tell of them in Markdown, with figures put in a folder."""

    games: Callable[[Scale], list[Game]]
    report: Callable[[Scale, Scores, Path], str]


def setting(family: str, defenders: int, attackers: int, radius: float | None = None) -> Game:
    """Seed 0 of MDEA against optimal attackers."""
    return Game(family, defenders, attackers, radius, seed=0)


def seeded(game: Game, count: int) -> list[Game]:
    return [game._replace(seed=seed) for seed in range(count)]


def column(scores: Scores, games: Iterable[Game], name: str) -> Floats:
    return np.array([getattr(scores[game], name) for game in games], float)


def share(hits: Iterable[bool]) -> str:
    """A percentage, with its 95 % Wilson interval."""
    flags = list(hits)
    test = stats.binomtest(int(sum(flags)), len(flags))
    low, high = test.proportion_ci(method="wilson")
    return f"{100 * test.statistic:.1f} ({100 * low:.1f}–{100 * high:.1f})"


def mean(values: Floats, sign: str = "") -> str:
    """The mean, with its 95 % interval by Student's t."""
    half = stats.t.ppf(0.975, len(values) - 1) * values.std(ddof=1) / np.sqrt(len(values))
    return f"{values.mean():{sign}.2f} ± {half:.2f}"


def gain(ours: Floats, theirs: Floats) -> str:
    """The mean difference over the same starts, and its share of `theirs`."""
    relative = f" ({100 * (ours.sum() / theirs.sum() - 1):+.1f} %)" if theirs.any() else ""
    return mean(ours - theirs, sign="+") + relative


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def paragraphs(*blocks: str) -> str:
    return "\n\n".join(blocks)
