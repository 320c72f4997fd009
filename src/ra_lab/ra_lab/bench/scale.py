"""The best allocation for hundreds a side, and MDEA for thousands."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ra_core import Scenario, analyze, play
from ra_core.defence.allocation import make_allocator
from ra_core.defence.controller import TICKS_PER_ALLOCATION
from ra_core.rules.world import ideal_margins
from ra_core.scenario.models import TICK
from ra_core.scenario.state import Frame
from ra_lab.bench.comparison import Comparison, require_agreement, timed
from ra_lab.bench.games import face_games, named, teams, timed_analyses, timed_on_cvxpy

_ALLOCATIONS = 4
_NODE_BUDGET = 0.05  # seconds


def compare_scale(quick: bool) -> Iterator[Comparison]:
    sizes = (2, 3, 4, 8) if quick else (50, 200, 500, 5000)
    fifty, hundreds, swarm = face_games(sizes[0]), face_games(sizes[1]), face_games(sizes[2], 2)
    patience, peer = 0.1 if quick else 6.0, "one MDEA allocation on CVXPY"
    guard = timed_analyses(fifty, "guard")[0]
    yield Comparison(named("guard", fifty), peer, guard, timed_on_cvxpy(fifty)[0], 20)

    on_cvxpy, (mdea, _) = timed_on_cvxpy(hundreds)[0], timed_analyses(hundreds, "mdea")
    least = _promised(hundreds, "mdea")
    bounds = [analyze(game, "exact", time_budget=patience).to_dict() for game in swarm]
    for allocator in ("exact", "guard"):
        seconds, most = timed(partial(_promised, hundreds, allocator), 1)
        require_agreement(most >= least, allocator)
        yield Comparison(named(allocator, hundreds), peer, seconds / len(hundreds), on_cvxpy, 3)

        work = f"{allocator}'s gain over MDEA there, in four times MDEA's time"
        hurried = _promised(hundreds, allocator, 4 * mdea)
        yield Comparison(work, "its whole gain", hurried - least, most - least, 0.8, "attackers")

        work = f"{allocator} at the fourth allocation of a game, with a node's budget"
        yield Comparison(work, "its best", *_along_a_game(hundreds[0], allocator), 1, "attackers")

        work = f"{allocator}, {teams(swarm)}, after {patience:g} s"
        found = _promised(swarm, allocator, patience)
        bound = sum(each["upper_bound"] for each in bounds) / len(swarm)
        yield Comparison(work, "the bound on pairs", found, bound, 0.98, "attackers")

    thousands = face_games(sizes[3], 2)
    slow, fast = (timed_analyses(games, "mdea")[0] for games in (thousands, swarm))
    yield Comparison(named("MDEA", thousands), f"itself at {teams(swarm)}", slow, fast, 1 / 20)


def _promised(games: list[Scenario], allocator: str, budget: float = math.inf) -> float:
    return sum(analyze(g, allocator, time_budget=budget).guaranteed for g in games) / len(games)


def _along_a_game(game: Scenario, allocator: str) -> tuple[int, int]:
    """What it promises after a few states of MDEA's game, and what it does at the last in peace."""
    frames: list[Frame] = []
    play(
        replace(game, time_limit=_ALLOCATIONS * TICKS_PER_ALLOCATION * TICK), observe=frames.append
    )
    states = [frame.state for frame in frames[::TICKS_PER_ALLOCATION]][:_ALLOCATIONS]
    hurried = make_allocator(allocator, game, ideal_margins(game), _NODE_BUDGET)
    promises = [hurried(state).guaranteed for state in states]
    return promises[-1], make_allocator(allocator, game, ideal_margins(game))(states[-1]).guaranteed
