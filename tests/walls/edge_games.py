"""Ideal games among walls that start where the promise barely holds."""

import numpy as np

from ra_core.geometry.rim import aims
from ra_core.rules.navigation import navigator
from ra_core.rules.world import ideal_margins
from ra_lab.rooms import free_points, with_teams
from ra_lab.starts import at_the_edge


def edge_game(room, seed, defenders, attackers, allocator="mdea"):
    rng = np.random.default_rng(seed)
    ratio, radius = rng.choice([1.0, 1.0, 1.4]), rng.choice([0.2, 0.5, 1.0])
    points = free_points(room, rng, defenders + attackers)
    game = with_teams(room, points[:defenders], points[defenders:], ratio, radius)
    return at_the_edge(game, ideal_margins(game), seed, allocator)


def turncoat(scenario, seed):
    """Takes the shortest way to one point of the target, and keeps changing its mind."""
    rng, goals = np.random.default_rng(seed), aims(scenario.arena)
    head_for = navigator(scenario, ideal_margins(scenario), "attackers")
    chosen = rng.integers(len(goals), size=len(scenario.attackers))

    def attack(state):
        fickle = rng.random(len(chosen)) < 0.02
        chosen[fickle] = rng.integers(len(goals), size=fickle.sum())
        return head_for(goals, chosen, state.attackers, scenario.attacker_speeds)

    return attack
