"""An allocator of your own, set against the paper's and the exact one."""

import logging

import numpy as np
from scipy.optimize import linear_sum_assignment

import ra_core
from ra_lab.families import random_scenario


def nearest_pairs(state):
    """One defender to an attacker, with the least distance in all."""
    active = np.flatnonzero(state.active)
    distances = np.linalg.norm(state.attackers[active, None] - state.defenders, axis=2)
    rows, defenders = linear_sum_assignment(distances)
    return {active[row]: [defender] for row, defender in zip(rows, defenders, strict=True)}


# This allocator lets go of promises, and each time would be logged.
logging.getLogger("ra_core").setLevel(logging.ERROR)

games = [random_scenario("disc", defenders=4, attackers=6, seed=seed) for seed in range(10)]
for name, allocator in {"nearest pairs": nearest_pairs, "mdea": "mdea", "exact": "exact"}.items():
    results = [ra_core.play(game, attack="optimal", allocator=allocator) for game in games]
    promised = np.mean([result.guaranteed_at_start for result in results])
    captured = np.mean([len(result.captured) for result in results])
    print(f"{name:>13}: promised {promised:.1f}, captured {captured:.1f} of 6")
