"""Obstacles, polygons and unions, as files give them."""

import numpy as np
import pytest

import ra_core
from ra_core.scenario.file import scenario_text

L_SHAPE = [[0, 0], [4, 0], [4, 1], [1, 1], [1, 4], [0, 4]]
L_TARGET = f"""\
domain: {{box: {{min: [-5, -5], max: [8, 8]}}}}
target: {{polygon: {{vertices: {L_SHAPE}}}}}
defenders: [{{name: d1, position: [1, 1], max_speed: 1, capture_radius: 0.5}}]
attackers: [{{name: a1, position: [2, 2], max_speed: 0.2}}]
"""
# a1 needs 6 s. d1 needs 7 s round the corner, but only 5 s through the wall.
L_DOMAIN = """\
domain: {polygon: {vertices: [[0, 0], [12, 0], [12, 1], [1, 1], [1, 6], [0, 6]]}}
target: {ball: {center: [5, 1], radius: 0}}
defenders: [{name: d1, position: [1, 4], max_speed: 1, capture_radius: 0.5}]
attackers: [{name: a1, position: [11, 1], max_speed: 1}]
"""
ROOM = """\
domain: {box: {min: [0, 0], max: [10, 10]}}
obstacles:
  - ball: {center: [2, 8], radius: 1}
  - polygon: {vertices: [[4, 4], [8, 4], [8, 8], [4, 8]], holes: [[[5, 5], [7, 5], [7, 7], [5, 7]]]}
target: {union: [{ball: {center: [6, 6], radius: 0.5}}, {box: {min: [4.2, 5], max: [4.4, 6]}}]}
defenders: []
attackers: [{name: a1, position: [1, 1], max_speed: 1}]
"""


@pytest.mark.parametrize(("text", "guaranteed"), [(L_TARGET, 1), (L_DOMAIN, 0)])
def test_an_l_is_played_as_drawn_and_its_hull_only_with_a_warning(load, text, guaranteed):
    drawn = ra_core.analyze(load(text)).to_dict()
    assert (drawn["guaranteed"], drawn["warnings"]) == (guaranteed, [])
    with pytest.warns(UserWarning, match=r"line \d: .*\[1.0, 1.0\].* hull .*`polygon`") as caught:
        hull = ra_core.analyze(load(text.replace("polygon", "polytope"))).to_dict()
    assert (hull["guaranteed"], hull["warnings"]) == (1 - guaranteed, [str(caught[0].message)])


@pytest.mark.parametrize("ring", [L_SHAPE[::-1], [*L_SHAPE, L_SHAPE[0]], [[0, 0], *L_SHAPE]])
def test_winding_and_closing_make_no_difference(load, ring):
    target = load(L_TARGET.replace(str(L_SHAPE), str(ring))).target
    assert target.depth([[3, 0.5], [2, 2]]) == pytest.approx([0.5, -1])


def test_a_target_that_nobody_can_reach_is_a_game(load):
    scenario = load(ROOM)
    assert scenario.arena.contains(np.array([[6, 6], [4.5, 6], [2, 8]])).tolist() == [1, 0, 0]
    assert ra_core.analyze(scenario).guaranteed == 1
    assert load(scenario_text(scenario)) == scenario


@pytest.mark.parametrize(
    ("clean", "faulty", "start"),
    [
        ("[8, 4], [8, 8]", "[8, 8], [8, 4]", "4: obstacles[1].polygon: the outline crosses"),
        ("[7, 5], [7, 7]", "[9, 5], [7, 7]", "4: obstacles[1].polygon: holes must lie inside"),
        ("[1, 1]", "[4.5, 6]", "7: attackers[0].position: a1 starts inside a wall, obstacles[1]"),
        ("[2, 8]", "[2, 8, 0]", "3: obstacles[0]: is 3D, but the domain is 2D"),
        ("[6, 6]", "[6, 6, 6]", "5: target.union: the union mixes 2D and 3D"),
        ("max: [4.4", "max: [4.1", "5: target.union[1].box: the box is empty"),
        ("holes", "z: [2, 1], holes", "4: obstacles[1].polygon: the prism is empty"),
        ("[[4, 4], ", "[" + "[4, 4], " * 50_000, "4: obstacles[1].polygon.vertices: must hold"),
    ],
    ids=range(8),
)
def test_a_faulty_wall_is_refused_with_its_line(refusal, clean, faulty, start):
    assert refusal(ROOM.replace(clean, faulty)).startswith(f"game.yaml, line {start}")


def test_a_robot_beyond_a_corner_of_the_domain_is_refused(refusal):
    message = refusal(L_DOMAIN.replace("[1, 4]", "[2, 4]"))
    assert "line 3: defenders[0].position: d1 starts inside a wall or outside" in message


def test_a_body_that_reaches_into_a_wall_is_pointed_out(load):
    burger = "[3.95, 6], max_speed: 0.2, model: turtlebot3_burger"
    with pytest.warns(UserWarning, match="line 7: .* a1 starts 0.05 m from a wall"):
        load(ROOM.replace("[1, 1], max_speed: 1", burger))
