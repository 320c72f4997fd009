"""The allocators, against brute force and against the paper's propositions."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from ra_core import Ball, Box, InputError, Robot, Scenario, analyze
from ra_core.defence.allocation import Judge, make_allocator
from ra_core.defence.allocation.hilp import irreducible_sub_pairs
from ra_core.defence.allocation.packing import best_packing
from ra_core.rules.margins import no_margins
from ra_lab.families import random_scenario

from .random_games import random_game, start_of


def best_by_brute_force(options, attackers):
    """`options[attacker]` lists (coalition, value)."""

    @cache
    def best(attacker, used):
        if attacker == attackers:
            return 0
        usable = [(c, value) for c, value in options[attacker] if used.isdisjoint(c)]
        return max(value + best(attacker + 1, used.union(c)) for c, value in [((), 0), *usable])

    return best(0, frozenset())


def every_winning_coalition(scenario, state):
    team = range(len(scenario.defenders))
    coalitions = [c for size in team for c in combinations(team, size + 1)]
    judge = Judge(scenario, no_margins(scenario))
    options = {}
    for j, priority in enumerate(scenario.priorities):
        wins, _ = judge.check(state, [(j, coalition) for coalition in coalitions])
        winners = [c for c, won in zip(coalitions, wins, strict=True) if won and state.active[j]]
        options[j] = [(coalition, priority) for coalition in winners]
    return options


def with_priorities(scenario, priorities):
    weighted = zip(scenario.attackers, priorities, strict=True)
    return replace(scenario, attackers=tuple(replace(a, priority=float(p)) for a, p in weighted))


def on_the_plane(defenders, attackers, target, radius=0.3):
    return Scenario(
        Box((-5, -5), (5, 5)),
        target,
        tuple(Robot(f"d{i}", p, 1.0, radius) for i, p in enumerate(defenders)),
        tuple(Robot(f"a{j}", p, 1.0) for j, p in enumerate(attackers)),
    )


def assert_disjoint(pairs):
    members = [member for coalition in pairs.values() for member in coalition]
    assert len(members) == len(set(members))


@pytest.mark.parametrize("largest", [1, 3])
def test_packing_equals_brute_force(largest):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        draws = [
            (int(rng.integers(9)), tuple(sorted(rng.permutation(10)[: rng.integers(largest) + 1])))
            for _ in range(rng.integers(50))
        ]
        value = {draw: float(rng.integers(1, 2 + 5 * (seed % 2))) for draw in draws}
        chosen = best_packing(list(value), list(value.values()))
        options = {j: [(c, v) for (k, c), v in value.items() if k == j] for j in range(9)}
        assert_disjoint(chosen)
        assert sum(value[pair] for pair in chosen.items()) == best_by_brute_force(options, 9)


@pytest.mark.parametrize("priorities", ["equal", "whole", "fractional"])
def test_exact_equals_brute_force_over_all_coalitions(priorities):
    beat_hilp = 0
    for seed in range(70):
        rng = np.random.default_rng(seed)
        family = ("edge", "face", "disc")[seed % 3]
        scenario = random_scenario(family, 7, 8, seed) if seed % 2 else random_game(seed, 6, 8)
        draws = {"equal": np.ones(8), "whole": rng.integers(1, 5, 8), "fractional": rng.random(8)}
        scenario = with_priorities(scenario, draws[priorities])
        exact = analyze(scenario, "exact")
        options = every_winning_coalition(scenario, exact.state)
        winning = exact.assignment.winning
        worth = scenario.priorities[list(winning)].sum()
        assert_disjoint(winning)
        assert all(coalition in dict(options[j]) for j, coalition in winning.items())
        assert worth == pytest.approx(best_by_brute_force(options, 8)), seed
        assert exact.assignment.proved
        assert exact.assignment.upper_bound == pytest.approx(worth)
        beat_hilp += worth > scenario.priorities[list(analyze(scenario).assignment.winning)].sum()
    assert beat_hilp >= 5


@pytest.mark.parametrize("budget", [0.0, 0.01])
def test_out_of_time_exact_is_no_worse_than_hilp_and_its_bound_holds(budget):
    scenario = random_scenario("face", 40, 40, seed=1)
    hurried, best = analyze(scenario, "exact", time_budget=budget), analyze(scenario, "exact")
    assert analyze(scenario).guaranteed <= hurried.guaranteed <= best.guaranteed
    assert hurried.to_dict()["upper_bound"] >= best.guaranteed
    assert not hurried.assignment.proved or hurried.guaranteed == best.guaranteed


def test_hilp_picks_irreducible_pairs_within_the_papers_check_bound():
    for seed in range(80):
        scenario = random_game(seed, 3 + seed % 10, 1 + seed % 12)
        analysis, judge = analyze(scenario), Judge(scenario, no_margins(scenario))
        pairs, active = analysis.assignment.winning, analysis.state.active.sum()
        parts = [(j, p) for j, c in pairs.items() for p in combinations(c, len(c) - 1) if p]
        assert_disjoint(pairs)
        assert judge.check(analysis.state, list(pairs.items()))[0].all()
        assert not judge.check(analysis.state, parts)[0].any()
        assert analysis.guaranteed <= analysis.ceiling
        bound = 2 ** (scenario.dimension - 1) * active * (1 + active)
        assert analysis.assignment.checks < bound or not active


def test_two_defenders_close_a_wall_that_neither_closes_alone():
    scenario = on_the_plane([(-3, 2), (3, 2), (4, -4)], [(0, 0)], Box((-5, 5), (5, 5)))
    judge, analysis = Judge(scenario, no_margins(scenario)), analyze(scenario)
    assert irreducible_sub_pairs(judge, start_of(scenario), {0: (0, 1, 2)}) == [(0, (0, 1))]
    assert analysis.to_dict()["assignment"] == {"a0": ["d0", "d1"]}


def test_a_large_tie_is_reported_whole_but_never_enumerated():
    scenario = on_the_plane([(0, 2)] * 40, [(0, 4)], Ball((0, 0), 1))
    analysis = analyze(scenario)
    assert analysis.active_defenders == (tuple(range(40)),)
    assert (analysis.guaranteed, analysis.assignment.checks) == (1, 1)


def test_a_spare_defender_goes_for_the_nearest_open_attacker():
    scenario = on_the_plane([(0, 2), (4, -4)], [(0, 4), (1.2, -1.2), (-1.2, 0)], Ball((0, 0), 1))
    assignment = analyze(scenario).assignment
    assert assignment.winning == {0: (0,)}
    assert assignment.attacker_of.tolist() == [0, 1]


@pytest.mark.parametrize("allocator", ["mdea", "exact"])
def test_one_defender_takes_the_attacker_that_matters_more(allocator):
    scenario = on_the_plane([(0, 0)], [(0, 3), (0, -4)], Ball((0, 0), 1))
    assert analyze(with_priorities(scenario, [1, 1.5]), allocator).assignment.winning == {1: (0,)}


def test_exact_prefers_the_earlier_capture_but_not_for_a_trifle():
    scenario = on_the_plane([(0, 0)], [(0, -4), (0, 3)], Ball((0, 0), 1))
    allocate, state = make_allocator("exact", scenario, no_margins(scenario)), start_of(scenario)
    assert allocate(state).winning == {1: (0,)}
    barely_nearer = replace(state, attackers=np.array([(0, -2.9), (0, 3)]))
    assert all(allocate(barely_nearer).winning == {1: (0,)} for _ in range(10))


def test_mdea_keeps_its_pairs_when_others_are_only_as_good():
    scenario = on_the_plane([(0, 0), (0, 1.5)], [(0, 4)], Ball((0, 0), 1))
    allocate = make_allocator("mdea", scenario, no_margins(scenario))
    allocate.winning = {0: (0,)}
    assert allocate(start_of(scenario)).winning == {0: (0,)}


@pytest.mark.parametrize("allocator", ["mdea", "exact"])
def test_a_dropped_defender_is_replaced_and_without_one_the_promise_is_withdrawn(allocator):
    scenario = on_the_plane([(0, 0), (0, 1.5)], [(0, 4)], Ball((0, 0), 1))
    allocate, state = make_allocator(allocator, scenario, no_margins(scenario)), start_of(scenario)
    allocate.winning = {0: (1,)}
    replaced = allocate(replace(state, available=np.array([True, False])))
    assert (replaced.winning, replaced.withdrawn) == ({0: (0,)}, ())
    lost = allocate(replace(state, available=np.array([False, False])))
    assert (lost.guaranteed, [each.cause for each in lost.withdrawn]) == (0, ["d0 dropped out"])


def test_an_unknown_allocator_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'exact'"):
        analyze(random_game(0), "exakt")
