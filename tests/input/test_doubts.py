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
