"""The world files, read as XML. None of this needs Gazebo."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from ra_bringup.cli.options import load
from ra_core.errors import InputError
from ra_core.geometry.shapes import Ball, Box, Cylinder, Ellipsoid, Intersection, Polytope
from ra_core.scenario.models import BURGER_DRIVE, IRIS_DRIVE
from ra_gazebo.geometry import as_stl, corners
from ra_gazebo.world import model_names, write_world

WORLDS = Path(__file__).parents[2] / "worlds"
SHAPES = [
    Box((-1, 2), (1, 2)),
    Ball((1, 1), 0),
    Ball((1, 1), 2),
    Ellipsoid((0, 1), (3, 0.2)),
    Polytope(((0, 0), (4, 0), (0, 1))),
    Intersection((Ball((0, 0), 2), Box((1, -3), (3, 3)))),
    Cylinder((0, 0), 2, (1, 3)),
    Ellipsoid((0, 0, 3), (3, 2, 0)),
    Polytope(((0, 0, 1), (2, 0, 2), (0, 2, 3))),
    Intersection((Ball((0, 0, 3), 2), Ball((3, 0, 3), 2))),
]


def read(scenario, folder):
    return ElementTree.parse(write_world(scenario, folder / "test.world")).find("world")


def numbers(parent, path):
    return [float(word) for word in parent.findtext(path).split()]


@pytest.mark.parametrize(("form", "suffix"), [("classic", ".world"), ("harmonic", ".sdf")])
@pytest.mark.parametrize("name", ["indoor", "outdoor", "office", "buildings"])
def test_shipped_world_has_not_drifted_from_its_scenario(name, form, suffix, tmp_path):
    world = ElementTree.parse(write_world(load(name), tmp_path / f"{name}{suffix}", form))
    in_step = all((WORLDS / new.name).read_text() == new.read_text() for new in tmp_path.iterdir())
    assert in_step, "run `make worlds`"
    assert not list(world.iter("include"))
    assert all((WORLDS / uri.text).is_file() for uri in world.iter("uri"))


def test_models_have_not_drifted_from_the_embedded_robots(arena, tmp_path):
    iris = read(arena(d=(0, 0, 2)), tmp_path).find("model[@name='defender_d']/link")
    assert numbers(iris, "inertial/mass") == [IRIS_DRIVE.mass]
    moments = [numbers(iris, f"inertial/inertia/i{axis * 2}")[0] for axis in "xyz"]
    assert moments == list(IRIS_DRIVE.inertia)
    rotors = [numbers(part, "pose")[:2] for part in iris.findall("collision[pose]")]
    assert rotors == [[x, y] for x, y, _ in IRIS_DRIVE.rotors]
    burger = read(arena(d=(0, 0)), tmp_path).find("model[@name='defender_d']")
    assert numbers(burger, "link[@name='left_wheel']/pose")[1] == BURGER_DRIVE.half_track


def test_teams_and_target_do_not_swap_colours(arena, tmp_path):
    world = read(arena(d=(0, 0), a=(1, 0)), tmp_path)
    for model, strongest in {"attacker_a": 0, "target": 1, "defender_d": 2}.items():
        colour = numbers(world, f"model[@name='{model}']/link/visual/material/diffuse")
        assert np.argmax(colour[:3]) == strongest
    assert 0 < numbers(world, "model[@name='target']/link/visual/transparency")[0] < 1
    assert world.find("model[@name='target']/link/collision") is None


def test_names_cannot_inject_markup_or_collide(arena, tmp_path):
    names = ['"/><plugin filename="x.so"/>', "a::b", "a  b", "a--b", "Süd", "ground", "a-20-b"]
    scenario = arena(**{name: (index / 2 - 1.5, 0) for index, name in enumerate(names)})
    world = read(scenario, tmp_path)
    models = [model.get("name") for model in world.findall("model")]
    assert len(set(models)) == len(names) + 3 and set(model_names(scenario)) < set(models)
    assert not any(sign in name for name in models for sign in ':<>"/ ')
    assert len(list(world.iter("plugin"))) == 1


def test_point_robot_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=r"sprinter is a point.*model: turtlebot3_burger"):
        write_world(load("mixed"), tmp_path / "mixed.world")


def test_utm_coordinates_do_not_reach_gazebo(arena, tmp_path):
    far = np.array([500_000, 5_400_000])
    near = arena(Box((-2, -2), (2, 2)), d=(0.25, 1))
    moved = arena(Box(far - 2, far + 2), d=tuple(far + near.starts[0]))
    one, other = (ElementTree.tostring(read(each, tmp_path)) for each in (near, moved))
    assert one == other


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: type(shape).__name__)
def test_drawn_shape_holds_the_true_one_and_little_more(shape):
    drawn = corners(shape, 0.01, np.zeros(shape.dimension))
    assert np.linalg.norm(drawn - shape.project(drawn), axis=1).max() < 0.1
    on_surface = shape.project(np.random.default_rng(0).normal(0, 6, (200, shape.dimension)))
    planes = ConvexHull(drawn).equations
    assert (on_surface @ planes[:, :-1].T + planes[:, -1]).max() < -0.0099


def test_mesh_is_not_inside_out():
    text = as_stl(corners(Box((1, 1, 1), (2, 3, 4)), 0.5, np.zeros(3)))
    vertices = [line.split()[1:] for line in text.splitlines() if line.startswith("vertex")]
    signed_volume = np.linalg.det(np.array(vertices, float).reshape(-1, 3, 3)).sum() / 6
    assert signed_volume == pytest.approx(2 * 3 * 4)
