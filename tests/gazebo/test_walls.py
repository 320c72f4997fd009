"""Obstacles, maps and shapes that are not convex: their meshes, and robots that run into them."""

import numpy as np
import pytest

from ra_core import Map
from ra_core.geometry.regions import Polygon, Union
from ra_core.geometry.shapes import Ball, Box, Cylinder, Polytope
from ra_core.scenario.models import TICK
from ra_gazebo.world import world_origin, write_world

STILL, AHEAD, DOWN = (0, 0, 0, 0), (0.2, 0, 0, 0), (0, 0, -0.8, 0)
ELL = ((-2, -2), (2, -2), (2, 0), (0, 0), (0, 2), (-2, 2))
PILLAR = ((-1, -1), (-1, -0.5), (-0.5, -0.5), (-0.5, -1))


def hold(gazebo, seconds, *twists):
    return [gazebo.step(np.array(twists, float)) for _ in range(round(seconds / TICK))]


def contacts(observations):
    return {pair for seen in observations for pair in seen.contacts}


def specked_map(cells=80):
    """4 m square, with thousands of edges, but for a clear band along y = 0 that ends at x = 1."""
    free = np.random.default_rng(0).random((cells, cells)) > 0.15
    free[30:50] = True
    free[30:50, 60] = False
    return Map.of(free, 4 / cells, (-2, -2, 0))


def meshes(scenario, folder):
    """Each one's triangles (K, 3, 3), by name."""
    write_world(scenario, folder / "w.world")
    found = {}
    for file in folder.glob("*.obj"):
        lines = [line.replace("//", " ").split() for line in file.read_text().splitlines()]
        points = np.array([line[1:] for line in lines if line[0] == "v"], float)
        faces = np.array([line[1::2] for line in lines if line[0] == "f"], int)
        found[file.stem.removeprefix("w-")] = points[faces - 1]
    return found


def inside(triangles, points):
    """By the winding number, which is whole only if the mesh is closed and faces outward."""
    a, b, c = np.moveaxis(triangles - points[:, None, None], 2, 0)
    la, lb, lc = np.linalg.norm([a, b, c], axis=-1)
    dots = (a * b).sum(-1) * lc + (b * c).sum(-1) * la + (c * a).sum(-1) * lb
    turns = np.arctan2((a * np.cross(b, c)).sum(-1), la * lb * lc + dots).sum(1) / (2 * np.pi)
    assert np.abs(turns - turns.round()).max() < 1e-3 and turns.min() > -0.5
    return turns > 0.5


@pytest.mark.parametrize(
    ("domain", "obstacles"),
    [
        (Polygon(ELL, (PILLAR,)), ()),
        (Ball((0, 0), 2), (Box((0, -3), (0.5, 0)), Ball((0, 1), 0.4))),
        (Union((Box((-2, -1), (0, 1)), Ball((1, 0), 1.2))), (Polygon(PILLAR),)),
        (specked_map(), ()),
    ],
    ids=["hole", "obstacles", "union", "map"],
)
def test_mesh_is_solid_where_the_game_has_a_wall(domain, obstacles, arena, tmp_path):
    scenario = arena(domain, obstacles=obstacles, d=(-1.5, 0))
    points = np.random.default_rng(1).uniform(-2, 2, (150, 2))
    walls = meshes(scenario, tmp_path)["walls"]
    solid = inside(walls, np.column_stack([points, np.full(len(points), 0.1)]))
    free = scenario.arena.space.contains(points)
    by_a_robot = np.linalg.norm(scenario.arena.space.nearest(points) - points, axis=1) < 0.05
    assert solid.any() and not (solid & free).any() and (solid | free)[by_a_robot].all()


def test_obstacles_keep_their_heights_and_stand_on_the_ground(arena, tmp_path):
    tower, bridge = Polygon(ELL, (PILLAR,), (1, 3)), Box((2, -1, 3), (4, 4, 4))
    scenario = arena(obstacles=(Union((tower, bridge)),), d=(-3, -3, 2))
    points = np.random.default_rng(2).uniform((-4, -4, 0), (4, 4, 5), (400, 3))
    solid = inside(meshes(scenario, tmp_path)["obstacles"], points - world_origin(scenario))
    to_the_ground = Polygon(ELL, (PILLAR,), (0, 3))
    assert (solid == (to_the_ground.contains(points) | bridge.contains(points))).all()


def test_target_is_not_drawn_as_its_hull(arena, tmp_path):
    target = Union((Polygon(ELL, (PILLAR,)), Ball((1, 1), 0.2)))
    triangles = meshes(arena(target=target, d=(1.5, 1.5)), tmp_path)["target"]
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx((12 - 0.25) * 0.2)
    assert '"target_1"' in (tmp_path / "w.world").read_text()


def test_utm_coordinates_do_not_reach_the_mesh(arena, tmp_path):
    far = np.array([500_000, 5_400_000])
    near, moved = (
        meshes(arena(Polygon(np.add(ELL, by)), d=tuple(by - 1)), tmp_path)["walls"]
        for by in (0 * far, far)
    )
    assert np.array_equal(
        np.unique(near.reshape(-1, 3), axis=0), np.unique(moved.reshape(-1, 3), axis=0)
    )


def test_burgers_are_stopped_by_every_kind_of_wall(arena, start):
    sheet = Polytope(((-1, 0.5), (-1, 1.5)))
    starts = {"d": (-1.3, -0.75), "a": (-0.3, 1.7), "b": (-1.3, 1), "free": (0, -1.5)}
    gazebo = start(arena(Polygon(ELL, (PILLAR,)), obstacles=(sheet,), **starts))
    assert not contacts(hold(gazebo, 1, *[AHEAD] * 4))
    crash = hold(gazebo, 2, *[AHEAD] * 4)
    assert contacts(crash) == {("d", "wall"), ("a", "wall"), ("b", "wall")}
    noses = crash[-1].positions[:3, 0] + 0.038
    assert noses == pytest.approx((-1, 0, -1), abs=0.008)


def test_burger_turns_in_a_niche_and_is_stopped_by_a_maps_thin_wall(arena, start):
    gazebo = start(arena(specked_map(), d=(-2, 0), a=(0.7, 0)))
    assert not contacts(hold(gazebo, 2.5, (0, 0, 0, 2.8), STILL))
    crash = hold(gazebo, 2.5, STILL, AHEAD)
    assert contacts(crash) == {("a", "wall")}
    assert crash[-1].positions[1, 0] + 0.038 == pytest.approx(1, abs=0.005)


def test_irises_start_above_a_roof_and_hit_roofs_towers_and_the_domain(arena, start):
    domain = Polygon(tuple(map(tuple, 3 * np.array(ELL))), z=(1, 6))
    obstacles = (Box((-5, -5, 1), (-3, -3, 3)), Cylinder((3, -3), 1, (1, 9)))
    starts = {"d": (-4, -4, 3.7), "a": (1, -3, 2), "b": (-1, 3, 2), "free": (-5.3, -3, 5)}
    gazebo = start(arena(domain, obstacles=obstacles, **starts))
    assert np.abs(gazebo.observe().positions - list(starts.values())).max() < 0.002
    east = (0.8, 0, 0, 0)
    assert not contacts(hold(gazebo, 0.5, DOWN, east, east, east))
    crash = hold(gazebo, 1.2, DOWN, east, east, east)
    assert contacts(crash) == {("d", "wall"), ("a", "wall"), ("b", "wall")}
    ends = crash[-1].positions
    assert ends[0, 2] > 3 and ends[1, 0] < 2 and ends[2, 0] < 0
