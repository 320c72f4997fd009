"""Nav2's maps: read as its map server reads them, and carried along by the scenario."""

import copy
import json
import math
import pickle
import shutil

import jsonschema
import numpy as np
import pytest
from PIL import Image
from ruamel.yaml import YAML

import ra_core
from ra_core import Map, Scenario
from ra_core.scenario.file import json_schema, scenario_text
from ra_core.scenario.file.nav2 import read_map
from ra_viz.recording import Recorder, read_recording

KEYS = {
    "resolution": 1,
    "origin": [0, 0, 0],
    "negate": 0,
    "occupied_thresh": 0.65,
    "free_thresh": 0.196,
}
PLAN = """
#######
#..#.?#
#..#..#
#.....#
#######
"""
ROOM = [[{"#": 0, ".": 254, "?": 205}[cell] for cell in row] for row in PLAN.split()]
GAME = """\
domain: {map: maps/room.yaml}
target: {ball: {center: [1.5, 3.5], radius: 0.2}}
defenders: [{name: d1, position: [1.5, 1.5], max_speed: 1, capture_radius: 0.2}]
attackers: [{name: a1, position: [4.5, 3.5], max_speed: 1}]
"""
FIELD = GAME.replace(
    "{map: maps/room.yaml}", "{box: {min: [0, 0], max: [7, 5]}}\nobstacles: [{map: maps/room.yaml}]"
)


@pytest.fixture
def draw(tmp_path):
    """Save pixels as maps/room.yaml and its image."""

    def draw(pixels=ROOM, image="room.pgm", **keys):
        (folder := tmp_path / "maps").mkdir(exist_ok=True)
        if isinstance(pixels, bytes):
            (folder / image).write_bytes(pixels)
        else:
            Image.fromarray(np.array(pixels, dtype=np.uint8)).save(folder / image)
        keys = {"image": image, **KEYS, **keys}
        text = "".join(f"{key}: {value}\n" for key, value in keys.items() if value is not None)
        (folder / "room.yaml").write_text(text)
        return folder / "room.yaml"

    return draw


@pytest.mark.parametrize(
    ("keys", "occupancy"),
    [
        ({}, [100, 100, -1, -1, -1, 0, 0]),
        ({"free_thresh": 0.25}, [100, 100, -1, -1, 0, 0, 0]),
        ({"occupied_thresh": 0.9}, [100, -1, -1, -1, -1, 0, 0]),
        ({"negate": 1}, [0, -1, -1, -1, 100, 100, 100]),
        ({"negate": "true"}, [0, -1, -1, -1, 100, 100, 100]),
        ({"mode": "Scale"}, [100, 100, 99, 91, 0, 0, 0]),
        ({"mode": "raw", "negate": 1}, [0, 89, 90, 100, -1, -1, -1]),
    ],
)
def test_greys_become_occupancies(draw, keys, occupancy):
    grid = read_map(draw([[0, 89, 90, 100, 205, 206, 255]], **keys))
    assert grid.occupancy.tolist() == [occupancy]


@pytest.mark.parametrize(
    ("pixels", "image"),
    [
        (b"P2\n# by hand\n3 1\n15\n0 8 15\n", "room.pgm"),
        (b"P5 3 1 65535\n\x01\x00\x80\x00\xff\x00", "room.pgm"),
        ([[0, 128, 255]], "room.png"),
        ([[[0, 0, 255], [128, 128, 128], [255, 255, 250]]], "room.png"),
        ([[[0, 0, 0, 255], [255, 255, 255, 254], [255, 255, 255, 255]]], "room.png"),
        ([[[0, 255], [0, 0], [255, 255]]], "room.png"),
    ],
)
def test_every_kind_of_image_is_read(draw, pixels, image):
    assert read_map(draw(pixels, image)).occupancy.tolist() == [[100, -1, 0]]


@pytest.mark.parametrize("seed", range(6))
def test_the_outline_holds_exactly_the_cells(seed):
    rng = np.random.default_rng(seed)
    cells, yaw = rng.random((17, 23)) < 0.3 + 0.1 * seed, seed * 0.7
    shape = Map.of(cells, 0.05, (3, -2, yaw))
    within = rng.random((3000, 2)) * (23, 17)
    turned = (within @ [1, 1j]) * 0.05 * np.exp(1j * yaw) + (3 - 2j)
    column, row = within.astype(int).T
    assert (shape.contains(np.column_stack([turned.real, turned.imag])) == cells[row, column]).all()
    assert shape.outline.is_valid
    rings = [ring for part in shape.outline.geoms for ring in (part.exterior, *part.interiors)]
    assert shape.vertex_count == sum(len(ring.coords) - 1 for ring in rings)


def test_a_domain_is_the_free_cells_and_an_obstacle_the_occupied_ones(draw, load):
    draw()
    free, wall, unknown = [4.5, 3.5], [3.5, 3.5], [5.5, 3.5]
    points = np.array([free, wall, unknown])
    assert load(GAME).arena.contains(points).tolist() == [True, False, False]
    assert load(FIELD).arena.contains(points).tolist() == [True, False, True]


def test_the_image_turns_about_its_lower_left_corner(draw, load):
    draw(origin=[10, 0, math.pi / 2], resolution=2)
    domain = load(
        "domain: {map: maps/room.yaml}\ntarget: {ball: {center: [5, 5], radius: 1}}\n"
        "defenders: []\nattackers: []"
    ).domain
    assert np.allclose(domain.bounds, [[2, 2], [8, 12]])
    assert domain.contains([[7, 7], [3, 7]]).tolist() == [True, False]


def test_with_heights_a_map_is_flown_over(draw, tmp_path):
    scenario = Scenario.from_dict(
        {
            "domain": {"box": {"min": [0, 0, 0], "max": [7, 5, 4]}},
            "obstacles": [{"map": {"file": draw(), "z": [0, 2]}}],
            "target": {"ball": {"center": [1.5, 3.5, 1], "radius": 0.2}},
            "defenders": [],
            "attackers": [],
        }
    )
    assert scenario.arena.contains(np.array([[3.5, 3.5, 1], [3.5, 3.5, 3]])).tolist() == [0, 1]
    assert Scenario.from_dict(scenario.to_dict()) == scenario


def test_a_scenario_outlives_its_maps_files(draw, load, tmp_path):
    draw()
    scenario = load(GAME)
    with Recorder(tmp_path, scenario) as record:
        assert ra_core.play(scenario, observe=record).guaranteed_at_start == 1
    shutil.rmtree(tmp_path / "maps")
    assert read_recording(tmp_path).scenario == scenario
    assert load(scenario_text(scenario)) == scenario
    assert Scenario.from_dict(json.loads(json.dumps(scenario.to_dict()))) == scenario
    assert copy.deepcopy(scenario) == scenario
    assert pickle.loads(pickle.dumps(scenario)).arena is scenario.arena
    for text in (GAME, scenario_text(scenario)):
        jsonschema.validate(YAML(typ="safe").load(text), json_schema())


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"resolution": 0}, "room.yaml, line 2: resolution: must be positive"),
        ({"origin": [0, 0]}, "line 3: origin: must hold 3 numbers"),
        ({"free_thresh": None}, "free_thresh: this key is missing"),
        ({"free_thresh": 0.7}, "free_thresh: must not exceed occupied_thresh"),
        ({"occupied_thresh": 65}, "occupied_thresh: must be less than or equal to 1"),
        ({"mode": "binary"}, "mode: must be 'trinary', 'scale' or 'raw'"),
        ({"pixels": b"P5 7 5 255\nabc"}, "line 1: image: 'room.pgm' is damaged or cut short"),
        ({"pixels": b""}, "'room.pgm' is damaged"),
        ({"pixels": b"P5 6000 6000 255\n"}, "more than the limit of 25,000,000"),
        ({"pixels": b"P5 90000 90000 255\n"}, "more cells than the limit of 25,000,000"),
        ({"pixels": [[0]]}, "has no free cell"),
        ({"pixels": np.indices((400, 400)).sum(axis=0) % 2 * 255}, "the limit is 50,000"),
    ],
)
def test_a_faulty_map_is_refused_with_both_lines(draw, refusal, keys, cause):
    draw(**keys)
    message = refusal(GAME)
    assert message.startswith("game.yaml, line 1: domain.map: ") and cause in message


def test_missing_files_are_named(draw, refusal, tmp_path):
    assert f"there is no file {tmp_path}/maps/room.yaml" in refusal(GAME)
    draw().with_suffix(".pgm").unlink()
    assert f"image: there is no file {tmp_path}/maps/room.pgm" in refusal(GAME)


def test_files_given_in_the_wrong_place_say_where_they_belong(draw, refusal):
    path = draw()
    for given in (path, path.with_suffix(".pgm")):
        with pytest.raises(ra_core.ScenarioError, match=r"not a scenario.*\{map: room.yaml\}"):
            ra_core.load_scenario(given)
    assert "name the map's YAML file" in refusal(GAME.replace("room.yaml", "room.pgm"))
    assert "is no Nav2 map" in refusal(GAME.replace("maps/room.yaml", "game.yaml"))


def test_damaged_stored_cells_are_refused(draw, load, refusal):
    draw()
    text = scenario_text(load(GAME))
    assert "the cells are damaged" in refusal(text.replace('cells: "', 'cells: "AAAA'))
    assert "do not fill a grid of 70 by 5" in refusal(text.replace("size: [7,", "size: [70,"))


def test_a_mask_that_keeps_nothing_out_is_only_a_warning(draw, load):
    draw([[255]])
    with pytest.warns(UserWarning, match=r"line 2: obstacles\[0\].map: .* has no occupied cell"):
        assert load(FIELD).arena.plain
