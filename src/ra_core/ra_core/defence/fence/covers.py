"""Finding few posts that cover a cut: run by run along a line, and by relaxation on a surface."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from ra_core.defence.fence.cuts import Cut, Site
from ra_core.defence.fence.layouts import Layout, in_sight, layout_of, standing_room
from ra_core.geometry.rim import spread
from ra_core.numerics.arrays import Floats, lengths

# A closed line is covered from so many starts.
_TURNS = 8
_SAMPLES_PER_POST, _RELAXATIONS = 150, 120


@lru_cache(maxsize=64)
def layouts_of(cut: Cut, radius: float, most: int) -> tuple[Layout, ...]:
    """Ways to cover a cut with no more than `most` posts of this radius, the fewest posts first."""
    if not len(cut.corners):
        return (Layout(cut, cut.centres, cut.chain_of),)
    if radius <= cut.fineness or far_apart(cut.centres, 2 * radius, most + 1) > most:
        return ()
    if cut.corners.shape[2] == 2:
        found = [layout_of(cut, posts, radius) for posts in _along_lines(cut, radius)]
    else:
        found = [_over_a_surface(cut, radius, most)]
    usable = [each for each in found if each and len(each.posts) <= most]
    return tuple(sorted(usable, key=lambda each: len(each.posts)))


def far_apart(points: Floats, distance: float, enough: int) -> int:
    """A count of points that are all farther than this from each other, and so need a post each."""
    from scipy.spatial.distance import cdist

    gaps = np.full(len(points), np.inf)
    for count in range(enough):
        if gaps[farthest := gaps.argmax()] <= distance:
            return count
        np.minimum(gaps, cdist(points[farthest, None], points)[0], out=gaps)
    return enough


def _along_lines(cut: Cut, radius: float) -> Iterator[Floats]:
    """The fewest posts for each line. Rings are also turned, and tried with a post to spare."""
    chains = [cut.corners[cut.chain_of == each] for each in np.unique(cut.chain_of)]
    rings = [(chain[0, 0] == chain[-1, 1]).all() for chain in chains]
    plain = [_longest_runs(cut.site, chain, radius) for chain in chains]
    turns = _TURNS if any(rings) else 1
    for spare in range(1 + (len(chains) == 1)):
        for turn in range(turns):
            posts = []
            for chain, ring, runs in zip(chains, rings, plain, strict=True):
                if ring and turn and runs:
                    chain = np.roll(chain, turn * len(chain) // (turns * len(runs)), axis=0)
                    runs = _longest_runs(cut.site, chain, radius)
                posts += _even_runs(cut.site, chain, radius, len(runs) + spare) or runs
            if posts:
                yield np.array(posts)


def _longest_runs(site: Site, chain: Floats, radius: float) -> list[Floats]:
    """Each post covers as much as it can from where the last left off. None if one cannot."""
    posts = []
    while len(chain):
        in_reach = np.append(lengths(chain[:, 1] - chain[0, 0]) <= 2 * radius, False).argmin()
        runs = [chain[: count + 1] for count in range(in_reach)]
        count = bisect_left(runs, True, key=lambda run: _post_for(site, run, radius) is None)
        if not count or (post := _post_for(site, chain[:count], radius)) is None:
            return []
        posts.append(post)
        chain = chain[count:]
    return posts


def _even_runs(site: Site, chain: Floats, radius: float, count: int) -> list[Floats]:
    """Posts for runs of equal length, which leaves each the most to spare; or none."""
    marks = np.append(0.0, np.cumsum(lengths(chain[:, 1] - chain[:, 0])))
    ends = np.interp(np.linspace(0, marks[-1], count + 1), marks, np.arange(len(marks))).round()
    runs = [chain[int(first) : int(last)] for first, last in pairwise(ends) if last > first]
    posts = [post for run in runs if (post := _post_for(site, run, radius)) is not None]
    return posts if len(posts) == count else []


def _post_for(site: Site, run: Floats, radius: float) -> Floats | None:
    corners = run.reshape(-1, 2)
    circle = shapely.minimum_bounding_circle(shapely.linestrings(corners))
    post = standing_room(site, shapely.bounds(circle).reshape(2, 2).mean(axis=0)[None])
    covers = lengths(corners - post).max() <= radius
    return post[0] if covers and in_sight(site, post.repeat(len(run), 0), run).all() else None


def _over_a_surface(cut: Cut, radius: float, most: int) -> Layout | None:
    """The least count that is found to do, by growing it and then by bisection."""

    def tried(count: int) -> Layout | None:
        return layout_of(cut, _relaxed(cut, count), radius)

    too_few = far_apart(cut.centres, 2 * radius, most) - 1
    count = too_few + 1
    while not (best := tried(count)):
        if count >= min(most, len(cut.centres)):
            return None
        too_few, count = count, min(count + 1 + count // 4, most)
    while count - too_few > max(1, count // 50):
        middle = (count + too_few) // 2
        if fewer := tried(middle):
            best, count = fewer, middle
        else:
            too_few = middle
    return best


def _relaxed(cut: Cut, count: int) -> Floats:
    """Posts that each keep moving to the middle of their share, and at last to its far end."""
    stream, centres = np.random.default_rng(count), cut.centres
    samples = centres[stream.permutation(len(centres))[: _SAMPLES_PER_POST * max(count, 20)]]
    posts = samples[spread(samples, count)[0]]
    for step in range(_RELAXATIONS):
        gaps, nearest = KDTree(posts).query(samples)
        progress = step / _RELAXATIONS
        weights = (gaps / (gaps.max() or 1.0)) ** (30 * progress**2) + 1e-300
        totals = np.bincount(nearest, weights, len(posts))
        pulls = [
            np.bincount(nearest, weights * a, len(posts)) for a in (samples - posts[nearest]).T
        ]
        posts += np.transpose(pulls / (totals + 1e-300)) * math.exp(-3 * progress)
    return standing_room(cut.site, posts)
