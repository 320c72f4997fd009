"""The paper's experiments and ours: play them, and write a page that sets them side by side."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from markdown_it import MarkdownIt

from ra_lab.families import FAMILIES
from ra_lab.guard_games import EDGES, at_home, at_the_edge
from ra_lab.reproduce import allocation, beyond, guard, single
from ra_lab.reproduce.study import FULL, QUICK, Scale, paragraphs
from ra_lab.sweep import sweep

__all__ = ["FULL", "QUICK", "STUDIES", "reproduce"]

STUDIES = {
    "single": single.STUDY,
    "allocation": allocation.STUDY,
    "exact": beyond.EXACT_STUDY,
    "attacks": beyond.ATTACK_STUDY,
}
# These are played only when they are named.
_FURTHER = {"guard": guard.GUARD_STUDY, "edge": guard.EDGE_STUDY}
_FAMILIES = FAMILIES | {"home": at_home} | {name: partial(at_the_edge, name) for name in EDGES}

_INTRODUCTION = """# Our results beside the paper's

The paper is Liu, Ouyang, Yang, Chen, Lu and Zhang, "Coordinated Defense Allocation in Reach-Avoid
Scenarios with Efficient Online Optimization". It does not say how it drew its starts; ours are
uniform, with seeds from 0. Brackets and ± give 95 % confidence intervals. Every game is a row of
[games.csv](games.csv)."""
_TOO_FEW = "**This is a short run. It shows that the experiments work, and no more.**"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>reach-avoid: results</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #ccc; padding: .25rem .6rem; text-align: left }
td:not(:first-child) { white-space: nowrap }
img { max-width: 100% }
</style>
"""


def reproduce(
    folder: Path,
    scale: Scale = FULL,
    studies: Sequence[str] = tuple(STUDIES),
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Path:
    """Play what `games.csv` in `folder` lacks, write the report beside it, and return the page.

    A game that several studies need is played once. The last arguments are those of `sweep`.
    """
    chosen = [study for name, study in (STUDIES | _FURTHER).items() if name in studies]
    games = [game for study in chosen for game in study.games(scale)]
    path = folder / "games.csv"
    scores = sweep(
        games, _FAMILIES, path, jobs=jobs, scheduler=scheduler, progress=progress, shared=True
    )
    caveats = [] if scale == FULL else [_TOO_FEW]
    sections = [study.report(scale, scores, folder) for study in chosen]
    report = paragraphs(_INTRODUCTION, *caveats, *sections) + "\n"
    (folder / "report.md").write_text(report, encoding="utf-8")
    page = folder / "report.html"
    page.write_text(_PAGE + MarkdownIt().enable("table").render(report), encoding="utf-8")
    return page
