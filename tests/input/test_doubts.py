"""Likely mistakes that are valid all the same get a warning."""

import pytest

from ra_core import Scenario

L_SHAPE = [[0, 0], [10, 0], [10, 2], [2, 2], [2, 10], [0, 10]]
GAME = {
    "domain": {"box": {"min": [0, 0], "max": [10, 10]}},
    "target": {"ball": {"center": [1, 1], "radius": 0.5}},
    "defenders": [],
    "attackers": [{"name": "a", "position": [5, 1], "max_speed": 1}],
}


def test_a_room_that_is_not_convex_does_not_silently_become_its_hull():
    with pytest.warns(UserWarning, match=r"domain: the vertex \[2.0, 2.0\] is no corner"):
        Scenario.from_dict(GAME | {"domain": {"polytope": {"vertices": L_SHAPE}}})


def test_a_heading_in_degrees_is_pointed_out():
    with pytest.warns(UserWarning, match=r"attackers\[0\].heading: 90 .* radians"):
        Scenario.from_dict(GAME | {"attackers": [GAME["attackers"][0] | {"heading": 90}]})


@pytest.mark.parametrize("heights", [[1], [0, 2]])
def test_an_l_shaped_pad_or_building_is_pointed_out_too(heights):
    def game(outline):
        shape = {"polytope": {"vertices": [[*corner, z] for corner in outline for z in heights]}}
        domain = {"box": {"min": [0, 0, 0], "max": [10, 10, 10]}}
        return GAME | {"domain": domain, "target": {"union": [shape]}, "attackers": []}

    with pytest.warns(UserWarning, match=r"target.union\[0\]: the vertex \[2.0, 2.0, .*`polygon`"):
        Scenario.from_dict(game(L_SHAPE))
    assert Scenario.from_dict(game([[0, 0], [2, 0], [4, 0], [4, 4], [0, 4]])).warnings == ()


def test_degrees_typed_as_metres_are_pointed_out():
    game = {
        "domain": {"box": {"min": [50, 10], "max": [50.01, 10.01]}},
        "target": {"ball": {"center": [50.004, 10.005], "radius": 0.001}},
        "defenders": [{"name": "d", "position": [50, 10], "max_speed": 5, "capture_radius": 5}],
        "attackers": [],
    }
    with pytest.warns(UserWarning, match="5 m, covers the whole domain.*`origin`"):
        assert len(Scenario.from_dict(game).warnings) == 1


@pytest.mark.parametrize("position", [[47.3978, 8.5457], [8.5457, 47.3978]])
def test_degrees_written_as_metres_beside_an_origin_get_a_warning(position):
    field = {
        "origin": {"lat": 47.3977, "lon": 8.5456},
        "domain": {"box": {"min": [-100, -100], "max": [100, 100]}},
        "target": {"ball": {"center": [0, 0], "radius": 5}},
        "defenders": [{"name": "d", "position": position, "max_speed": 1, "capture_radius": 2}],
        "attackers": [{"name": "a", "position": [47, 30], "max_speed": 1}],
    }
    with pytest.warns(UserWarning, match="looks like degrees"):
        assert len(Scenario.from_dict(field).warnings) == 1
