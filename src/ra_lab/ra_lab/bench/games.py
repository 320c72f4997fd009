"""Whole allocations and whole games, against the same code with CVXPY as its solver."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

from ra_core import Controller, Result, Scenario, analyze, play
from ra_core.attacks.basic import Optimal
from ra_core.defence.allocation import Judge
from ra_core.defence.allocation.mdea import Mdea
from ra_core.rules.margins import no_margins
from ra_core.scenario.state import Pairs, opening_state
from ra_lab.bench.comparison import Comparison, require_agreement, timed
from ra_lab.families import random_scenario

_PEAK_MEMORY = """
import ra_core, ra_lab.families
ra_core.analyze(ra_lab.families.random_scenario("face", {size}, {size}, 0))
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def compare_allocations(quick: bool) -> Iterator[Comparison]:
    """The paper's 3D study. Our side does all of `analyze`, and CVXPY's the allocation alone."""
    small, medium, large = (face_games(size) for size in ((2, 4, 20) if quick else (10, 50, 500)))
    on_cvxpy, expected = timed_on_cvxpy(medium)
    mdea, pairs = timed_analyses(medium, "mdea")
    require_agreement(pairs == expected, "MDEA's assignment")
    yield Comparison(named("MDEA", medium), "the same allocation on CVXPY", mdea, on_cvxpy, 50)

    exact, best = timed_analyses(medium, "exact")
    require_agreement(all(len(a) >= len(b) for a, b in zip(best, pairs, strict=True)), "exact")
    yield Comparison(named("exact", medium), "that MDEA allocation on CVXPY", exact, on_cvxpy, 20)

    swarm, pairs = timed_analyses(large, "mdea")
    require_agreement(_win_on_cvxpy(large[0], pairs[0]), "the swarm's winning pairs")
    against = f"a {teams(small)} allocation on CVXPY"
    yield Comparison(named("MDEA", large), against, swarm, timed_on_cvxpy(small)[0], 1 / 2)
    yield Comparison(named("MDEA", large), f"itself at {teams(medium)}", swarm, mdea, 1 / 100)


def compare_games(quick: bool) -> Iterator[Comparison]:
    size = 1 if quick else 10
    scenario = random_scenario("disc", size, size, seed=0, capture_radius=2.0 if quick else None)
    ours, result = timed(lambda: play(scenario))
    theirs, expected = timed(lambda: _play_on_cvxpy(scenario), repeats=1)
    work = f"a whole ideal game, {size} v {size}"
    same = (result.captured, result.reached) == (expected.captured, expected.reached)
    require_agreement(same, work)
    yield Comparison(work, "the same game on CVXPY", ours, theirs, 200)


def peak_megabytes(size: int) -> float:
    """The most memory that a process holds while it analyses `size` a side. Linux only."""
    script = _PEAK_MEMORY.format(size=size)
    return int(subprocess.check_output([sys.executable, "-c", script])) * 1024 / 1e6


def face_games(size: int, count: int = 5) -> list[Scenario]:
    return [random_scenario("face", size, size, seed) for seed in range(count)]


def timed_analyses(games: list[Scenario], allocator: str) -> tuple[float, list[Pairs]]:
    seconds, analyses = timed(lambda: [analyze(game, allocator) for game in games])
    return seconds / len(games), [analysis.assignment.winning for analysis in analyses]


def timed_on_cvxpy(games: list[Scenario]) -> tuple[float, list[Pairs]]:
    # The first round builds the parameterised problems, and the quicker second one counts.
    starts = [
        (Judge(game, no_margins(game), reference=True), analyze(game).state) for game in games
    ]
    seconds, pairs = timed(lambda: [Mdea(judge)(state).winning for judge, state in starts], 2)
    return seconds / len(games), pairs


def _win_on_cvxpy(game: Scenario, pairs: Pairs) -> bool:
    judge = Judge(game, no_margins(game), reference=True)
    return bool(judge.check(opening_state(game), list(pairs.items()))[0].all())


def _play_on_cvxpy(scenario: Scenario) -> Result:
    attack = Optimal(scenario, reference=True)
    return play(scenario, attack, defence=partial(Controller, reference=True))


def teams(games: list[Scenario]) -> str:
    return f"{len(games[0].defenders)} v {len(games[0].attackers)}"


def named(allocator: str, games: list[Scenario]) -> str:
    return f"analyze, {allocator}, {teams(games)} in 3D, cold"
