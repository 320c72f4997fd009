"""`place` against closed forms, flood fills and brute force."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
import shapely
from scipy.ndimage import label

from ra_core import Ball, Box, InputError, Robot, Scenario, analyze, load_scenario, place, play
from ra_core.scenario.file.writer import scenario_text
from ra_lab.guard_games import EDGES

FIELD = Box((-5, -5), (5, 5))
DISC = Scenario(FIELD, Ball((0, 0), 1), (Robot("d1", (2, 2), 1, 0.3),), (Robot("a1", (4, 0), 5),))


class Flood:
    """A room as fine cells, by code that `place` does not share."""

    def __init__(self, scenario, within, cell=0.1):
        axes = [
            np.arange(a + cell / 2, b, cell) for a, b in zip(*scenario.domain.bounds, strict=True)
        ]
        self.grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        self.walls = shapely.union_all([shapely.box(*o.min, *o.max) for o in scenario.obstacles])
        self.free = ~shapely.intersects_xy(self.walls, *np.moveaxis(self.grid, -1, 0))
        gaps = np.linalg.norm(scenario.target.project(self.grid) - self.grid, axis=-1)
        self.inside, self.outside, self.radius = (
            gaps < 1e-9,
            gaps >= within,
            scenario.capture_radii[0],
        )

    def covered(self, post, slack=0.0):
        near = np.linalg.norm(self.grid - post, axis=-1) < self.radius + slack
        lines = shapely.linestrings([[post, each] for each in self.grid[near]])
        near[near] = ~shapely.crosses(lines, self.walls)
        return near

    def closed(self, regions):
        parts, _ = label(self.free & ~np.any([~self.free, *regions], axis=0))
        return not (set(parts[self.inside]) & set(parts[self.outside])) - {0}


@pytest.mark.parametrize("radius", [0.2, 0.3, 0.6, 1.01])
def test_a_disc_takes_the_closed_form(radius):
    found = place(replace(DISC, defenders=(Robot("d1", (2, 2), 1, radius),)))
    needed = math.ceil(math.pi / math.asin(radius)) if radius < 1 else 1
    assert len(found.posts) == found.lower_bound == needed


def test_a_room_with_two_doors_takes_two_and_its_scenario_plays():
    crowd = tuple(Robot(f"a{k}", (-2.9, 2.0 + k / 10), 4) for k in range(9))
    found = place(replace(EDGES["doors"][0], attackers=crowd))
    assert (len(found.posts), found.lower_bound, len(found.gaps)) == (2, 2, 1)
    result = play(found.manned, "gap", "guard")
    assert (result.guaranteed_at_start, result.reached) == (9, [])


def test_a_sealed_room_takes_none():
    walls = Box((-2, -5), (-1.9, 5)), Box((1.9, -5), (2, 5))
    sealed = replace(
        DISC, domain=Box((-5, -2), (5, 2)), obstacles=walls, defenders=(Robot("d", (0, 0), 1, 0.3),)
    )
    assert place(sealed).to_dict()["defenders"] == 0


@pytest.mark.parametrize("seed", range(8))
def test_brute_force_on_a_grid_finds_no_fewer(seed):
    cells = [c for c in product(range(6), repeat=2) if c not in {(0, 0), (5, 5), (2, 2)}]
    chosen = np.random.default_rng(seed).permutation(cells)[:9].tolist()
    walls = tuple(Box((x, y), (x + 1, y + 1)) for x, y in chosen)
    teams = (Robot("d", (0.5, 0.5), 1, 0.6),), (Robot("a", (5.5, 5.5), 1),)
    scenario = Scenario(Box((0, 0), (6, 6)), Box((2, 2), (3, 3)), *teams, obstacles=walls)
    found, flood = place(scenario, 2.2), Flood(scenario, 2.2)
    assert flood.closed([flood.covered(post, slack=0.06) for post in found.posts])
    spots = [
        p
        for p in product(np.arange(0.5, 6, 0.5), repeat=2)
        if scenario.arena.contains(np.array([p]))[0]
    ]
    regions = [flood.covered(spot) for spot in spots]
    assert found.lower_bound <= len(found.posts) <= 3
    if len(found.posts):
        assert not any(map(flood.closed, combinations(regions, len(found.posts) - 1)))


def test_posts_in_3d_cover_a_ball():
    teams = (
        (Robot("d", (2, 2, 2), 1, 0.5),),
        tuple(Robot(f"a{k}", (2, k / 9, 0), 3) for k in range(20)),
    )
    found = place(Scenario(Box((-3, -3, -3), (3, 3, 3)), Ball((0, 0, 0), 0.6), *teams))
    points = np.random.default_rng(0).normal(size=(5000, 3))
    points *= 0.6 / np.linalg.norm(points, axis=1, keepdims=True)
    assert np.linalg.norm(points[:, None] - found.posts, axis=2).min(axis=1).max() < 0.5
    assert 4 <= found.lower_bound <= len(found.posts) <= 9
    assert analyze(found.manned, "guard").guaranteed == 20


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"defenders": ()}, "pattern"),
        ({"attackers": ()}, "--within"),
        ({"attackers": (Robot("a", (0, 0), 1),)}, "starts in the target"),
        ({"defenders": (Robot("d", (2, 2), 1, 0.0),)}, "capture radius"),
        ({"defenders": (Robot("d", (2, 2), 1, 0.001),)}, "up to 500"),
    ],
)
def test_a_question_without_an_answer_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        place(replace(DISC, **changes))


def test_the_command_writes_a_picture_and_a_scenario_that_keeps_all_out(tmp_path):
    (tmp_path / "disc.yaml").write_text(scenario_text(DISC))
    line = "-m ra_bringup place disc.yaml --json --out manned.yaml --plot posts.png"
    done = subprocess.run(
        [sys.executable, *line.split()], cwd=tmp_path, capture_output=True, check=True
    )
    answer = json.loads(done.stdout)
    assert (answer["defenders"], answer["lower_bound"], answer["missing"]) == (11, 11, 10)
    assert (tmp_path / "posts.png").stat().st_size > 10_000
    manned = load_scenario(tmp_path / "manned.yaml")
    assert manned.starts[:11].tolist() == answer["posts"]
    assert analyze(manned, "guard").assignment.fence.closed


def test_robots_keep_their_names_on_the_posts():
    named = replace(DISC, defenders=(Robot("C24", (2, 2), 1, 0.8), Robot("d2", (2, 3), 1, 0.8)))
    assert [robot.name for robot in place(named).manned.defenders] == ["C24", "d2", "d1", "d3"]
