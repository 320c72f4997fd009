"""What large teams use in place of the plain algorithms gives the plain algorithms' answers."""

import logging
import threading
from dataclasses import replace
from itertools import combinations, compress, islice

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.spatial.distance import pdist

from ra_core import analyze, play
from ra_core.defence.allocation import Judge, exact, make_allocator
from ra_core.defence.allocation.market import Market
from ra_core.defence.allocation.tiebreak import busy_times
from ra_core.defence.allocation.witnesses import landmarks
from ra_core.progress import while_waiting
from ra_core.rules import encounters, swarms
from ra_core.rules.margins import no_margins
from ra_core.solver import programs, srs
from ra_lab.families import random_scenario

from .random_games import random_game, start_of
from .test_allocation import assert_disjoint, with_priorities


def best_of_all_coalitions(scenario):
    """By SciPy's integer programs, on every coalition that wins with no member to spare."""
    judge, state = Judge(scenario, no_margins(scenario)), analyze(scenario).state
    count, winners = len(scenario.defenders), {}
    for size in range(1, scenario.dimension + 1):
        tried = [
            (j, team)
            for j in np.flatnonzero(state.active).tolist()
            for team in combinations(range(count), size)
            if not any((j, part) in winners for k in (1, 2) for part in combinations(team, k))
        ]
        winners |= dict.fromkeys(compress(tried, judge.check(state, tried)[0]))
    uses = np.zeros((count + len(scenario.attackers), len(winners) + 1))
    for column, (j, team) in enumerate(winners):
        uses[[*team, count + j], column] = 1
    values = np.append(scenario.priorities[[j for j, _ in winners]], 0)
    rules = {"constraints": LinearConstraint(uses, ub=1), "options": {"mip_rel_gap": 0}}
    return -milp(-values, integrality=1, **rules).fun


def opened(market, analysis):
    stoppable = np.flatnonzero(analysis.stoppable & analysis.state.active).tolist()
    market.open(analysis.state, stoppable, [])
    return market


def market_for(scenario):
    return Market(Judge(scenario, no_margins(scenario)), landmarks(scenario))


@pytest.mark.parametrize("seed", range(18))
def test_the_market_brackets_the_optimum_and_exact_then_finds_it(seed, monkeypatch):
    monkeypatch.setattr(exact, "_LARGE", 1)
    rng, family = np.random.default_rng(seed), ("edge", "face", "disc")[seed % 3]
    scenario = random_scenario(family, 14, 15, seed) if seed < 12 else random_game(seed, 12, 15)
    priorities = np.ones(15), rng.integers(1, 40, 15), rng.random(15), np.ones(15)
    scenario = with_priorities(scenario, priorities[seed % 4])
    best, judge = best_of_all_coalitions(scenario), Judge(scenario, no_margins(scenario))
    analysis = analyze(scenario, "exact")

    rounds = list(opened(market_for(scenario), analysis).trade())
    for pairs, bound in [*rounds, (analysis.assignment.winning, best)]:
        assert_disjoint(pairs)
        assert judge.check(analysis.state, list(pairs.items()))[0].all()
        assert bound >= best - 1e-6
    assert judge.worth(analysis.assignment.winning) == pytest.approx(best)
    assert analysis.assignment.proved


def test_fifty_a_side_repeat_and_equal_the_linear_programs_with_a_tie_break_nearly_as_good(
    monkeypatch,
):
    games = [random_scenario("face", 50, 50, seed) for seed in range(3)]

    def pairs():
        return [analyze(game, "exact").assignment.winning for game in games]

    def busy(all_pairs):
        return sum(
            busy_times(Judge(g, no_margins(g)), start_of(g), list(each.items()), {}).sum()
            for g, each in zip(games, all_pairs, strict=True)
        )

    quick = pairs()
    assert pairs() == quick
    monkeypatch.setattr(exact, "_LARGE", np.inf)
    slow = pairs()
    assert list(map(len, quick)) == list(map(len, slow))
    assert busy(quick) < 1.1 * busy(slow)


def test_a_search_that_is_cut_short_goes_on_at_the_next_state():
    scenario = random_scenario("face", 100, 100, seed=2)
    analysis, market = analyze(scenario, "exact"), market_for(scenario)
    found = [
        max(len(pairs) for pairs, _ in islice(opened(market, analysis).trade(), 3))
        for _ in range(4)
    ]
    assert found[0] == 0
    assert max(found) == analysis.guaranteed > analyze(scenario).guaranteed


def test_the_market_forgets_defenders_that_drop_out():
    scenario = random_scenario("face", 60, 60, seed=1)
    allocate, state = make_allocator("exact", scenario, no_margins(scenario)), start_of(scenario)
    allocate(state)
    fewer = replace(state, available=np.arange(60) % 4 > 0)
    after = allocate(fewer)
    assert all(fewer.available[list(team)].all() for team in after.winning.values())
    afresh = make_allocator("exact", scenario, no_margins(scenario))(fewer)
    assert after.guaranteed == afresh.guaranteed


def test_a_large_game_keeps_the_exact_promise():
    result = play(random_scenario("face", 45, 45, seed=2), allocator="exact")
    assert result.promise_kept
    assert not result.withdrawn


@pytest.mark.parametrize("family", ["face", "disc"])
def test_a_swarm_is_judged_as_if_each_defender_were_asked(family, monkeypatch):
    scenario = random_scenario(family, 700, 300, seed=0, capture_radius=0.02)
    rng = np.random.default_rng(0)
    team = [
        replace(each, max_speed=rng.uniform(1, 1.3), capture_radius=rng.uniform(0.01, 0.2))
        for each in scenario.defenders
    ]
    scenario = replace(scenario, defenders=tuple(team))
    by_tree = analyze(scenario)
    for module in (programs, srs):
        monkeypatch.setattr(module, "swarming", lambda *_: False)
    plain = analyze(scenario)
    assert by_tree.assignment.winning == plain.assignment.winning
    assert by_tree.active_defenders == plain.active_defenders
    assert by_tree.clearances == pytest.approx(plain.clearances, abs=1e-6)


@pytest.mark.parametrize("stride", [0.0, 0.05, 1.0])
def test_slabs_miss_no_encounter(stride):
    rng = np.random.default_rng(1)
    before = rng.uniform(-5, 5, (900, 3))
    after = before + stride * rng.normal(size=before.shape)
    teams = rng.uniform(0, 0.6, 500), rng.random(500) < 0.9, rng.random(400) < 0.9
    seen = []
    for module in (swarms, encounters):
        leeway, captors, shares = np.ones(400), np.zeros(400, np.int64), np.zeros(400)
        assert module.watch_attackers(before, after, *teams, leeway, captors, shares)
        least = module.least_separation(before, after)
        seen.append([least, *leeway, *captors[shares <= 1], *shares])
    assert seen[0] == seen[1]
    assert swarms.least_separation(before, before) == pytest.approx(pdist(before).min())


def test_long_work_reports_and_brief_work_does_not(caplog):
    reports = threading.Semaphore(0)
    with caplog.at_level(logging.WARNING):
        with while_waiting(lambda: "brief", seconds=600):
            pass
        with while_waiting(lambda: reports.release() or "long", seconds=0.001):
            assert all(reports.acquire(timeout=60) for _ in range(2))
    assert set(caplog.messages) == {"long"}
