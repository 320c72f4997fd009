"""The choice of a few defenders' options, against trying every choice."""

from itertools import combinations, product

import numpy as np
import pytest

from ra_core.defence.walls.cover import LARGEST_COALITION, smallest_cover


def fewest_by_trying(covers):
    defenders, options, _ = covers.shape
    for size in range(1, LARGEST_COALITION + 1):
        for team in combinations(range(defenders), size):
            for chosen in product(range(options), repeat=size):
                if covers[team, chosen].any(axis=0).all():
                    return size
    return None


@pytest.mark.parametrize("options", [1, 4])
def test_a_cover_is_found_whenever_there_is_one_and_none_is_smaller(options):
    random, sizes = np.random.default_rng(options), set()
    for _ in range(200):
        slacks, level = random.random((5, options, 11)), random.uniform(0.1, 0.9)
        cover, fewest = smallest_cover(slacks, level), fewest_by_trying(slacks > level)
        sizes.add(fewest)
        if fewest is None:
            assert cover is None
            continue
        team, chosen = zip(*cover, strict=True)
        assert len(set(team)) == len(team) == fewest
        assert slacks[team, chosen].max(axis=0).min() > level
    assert sizes == {None, 1, 2, 3}
