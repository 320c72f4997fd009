"""The paper's two allocation studies: MDEA throughout, MDEA at the start only, and a baseline."""

from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ra_core.numerics.arrays import Flags, Floats
from ra_lab.reproduce.figures import Panel, box_plots
from ra_lab.reproduce.study import Scale, Study, column, mean, paragraphs, seeded, setting, table
from ra_lab.sweep import Game, Scores

MDEA, AT_START = "MDEA", "MDEA at the start"


class Comparison(NamedTuple):
    """`replans` says whether the baseline allocates throughout the game."""

    title: str
    family: str
    baseline: str
    plugin: str
    replans: bool

    @property
    def allocators(self) -> dict[str, str]:
        return {MDEA: "mdea", AT_START: "ra_lab.baselines:MdeaAtStart", self.baseline: self.plugin}


COMPARISONS = (
    Comparison(
        "2D edge", "edge", "analytical barrier", "ra_lab.baselines:AnalyticalBarrier", False
    ),
    Comparison(
        "3D face", "face", "sequential matching", "ra_lab.baselines:SequentialMatching", True
    ),
)


def games(scale: Scale) -> list[Game]:
    return [
        game
        for each in COMPARISONS
        for allocator in each.allocators.values()
        for size in scale.sizes
        for game in _games(scale, each.family, size, allocator)
    ]


def report(scale: Scale, scores: Scores, folder: Path) -> str:
    return paragraphs(
        "## Allocation",
        f"Means over {scale.starts} starts a size. Checks are programs for each allocation. The "
        "paper gives these results as box plots alone, so its claims stand beside our figures.",
        *(_compare(scale, scores, each, folder) for each in COMPARISONS),
    )


def _games(scale: Scale, family: str, size: int, allocator: str) -> list[Game]:
    return seeded(setting(family, size, size)._replace(allocator=allocator), scale.starts)


def _compare(scale: Scale, scores: Scores, comparison: Comparison, folder: Path) -> str:
    def measured(method: str, name: str) -> Floats:
        """One row for each size, and one column for each start."""
        family, allocator = comparison.family, comparison.allocators[method]
        played = [_games(scale, family, size, allocator) for size in scale.sizes]
        return np.array([column(scores, each, name) for each in played])

    methods, baseline = list(comparison.allocators), comparison.baseline
    replans = {MDEA: True, AT_START: False, baseline: comparison.replans}
    captures = {each: measured(each, "captured") for each in methods}
    checks = {m: measured(m, "mean_checks" if replans[m] else "checks_at_start") for m in methods}
    figure = f"allocation-{comparison.family}.png"
    panels = (
        Panel("attackers captured", captures),
        Panel("checks for each allocation", checks, True),
    )
    box_plots(folder / figure, comparison.title, scale.sizes, panels)

    rows = []
    for k, size in enumerate(scale.sizes):
        effort = " / ".join(f"{checks[each][k].mean():,.0f}" for each in methods)
        rows.append([size, *(mean(captures[each][k]) for each in methods), effort])
    median = {each: np.median(captures[each], axis=1) for each in methods}
    rival = MDEA if comparison.replans else AT_START
    cheaper = checks[rival].mean(axis=1) < checks[baseline].mean(axis=1)
    claims = {
        f"MDEA's median captures exceed those of {baseline}": median[MDEA] > median[baseline],
        f"MDEA's median captures exceed those of {AT_START}": median[MDEA] > median[AT_START],
        f"{rival} needs fewer checks than {baseline}": cheaper,
    }
    return paragraphs(
        f"### {comparison.title}, against {baseline}",
        f"![Box plots of captures and checks, {comparison.title}]({figure})",
        table(
            ["a side", *(f"captured: {each}" for each in methods), "checks, in that order"], rows
        ),
        table(
            ["the paper's claim", "holds here at", "does not at"],
            [
                [claim, _sizes(scale, holds), _sizes(scale, ~holds)]
                for claim, holds in claims.items()
            ],
        ),
    )


def _sizes(scale: Scale, which: Flags) -> str:
    return ", ".join(map(str, compress(scale.sizes, which))) or "–"


STUDY = Study(games, report)
