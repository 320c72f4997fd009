"""However a scenario was saved or typed, it is the same game."""

import codecs
import json

import numpy as np
import pytest

from ra_core import Ball, ConvexSet, Scenario
from ra_core.scenario.file import scenario_text


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1251"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ends_change_nothing(load, hall, encoding, line_end):
    saved = f"# 90° ± 5°\n{hall}".replace("\n", line_end).encode(encoding)
    assert load(saved) == load(hall)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("0.6", "6e-1"),
        ("0.6", "6.0E-01"),
        ("0.6", "+.6"),
        ("0.6", '" 0.6 "'),
        ("-1.57", "\N{MINUS SIGN}1.57"),
        ("version: 1", "Version: '1.0'"),
        ("version: 1", "---"),
        ("max_speed", "Max-Speed"),
        ("capture_radius", "CAPTURE RADIUS"),
        ("box", "Box"),
        ("turtlebot3_burger", "TurtleBot3_Burger"),
        (" ", "\N{NO-BREAK SPACE}"),
        ("priority: 1}", "priority: 1,}\n---"),
    ],
)
def test_another_spelling_changes_nothing(load, hall, clean, typed):
    assert load(hall.replace(clean, typed)) == load(hall)


@pytest.mark.parametrize("style", [{"indent": "\t"}, {"separators": (",", ":")}])
def test_json_is_read_with_tabs_or_without_spaces(load, hall, style):
    scenario = load(hall.replace("hall", "Halle Süd \N{ROBOT FACE}"))
    text = json.dumps({"$schema": "scenario.schema.json", **scenario.to_dict()}, **style)
    assert load(text) == scenario


@pytest.mark.parametrize("name", ["007", "no", "1e3", "2024-01-02", "d-1", "<b>&", "=1+1", "null"])
def test_a_name_stays_text_through_a_file(load, hall, name):
    scenario = load(hall.replace("d1", f"'{name}'" if name == "null" else name))
    assert scenario.defenders[0].name == name
    assert load(scenario_text(scenario)) == scenario


def test_a_western_name_in_a_code_page_is_read_with_a_warning(load, hall):
    with pytest.warns(UserWarning, match="line 6: .*Windows-1252"):
        scenario = load(hall.replace("d1", "défenseur").encode("cp1252"))
    assert scenario.defenders[0].name == "défenseur"


def test_a_stray_byte_does_not_garble_the_rest(load, hall):
    with pytest.warns(UserWarning, match="not UTF-8"):
        scenario = load(hall.replace("hall", "Süd").encode() + "# 90°".encode("cp1252"))
    assert scenario.name == "Süd"


def test_a_name_in_another_code_page_is_not_guessed(refusal, hall):
    message = refusal(hall.replace("d1", "страж").encode("cp1251"))
    assert message.startswith("game.yaml, line 6: defenders[0].name: the file is not UTF-8")


def test_a_file_that_belies_its_byte_order_mark_is_not_guessed(refusal, hall):
    message = refusal(codecs.BOM_UTF8 + hall.replace("a1", "é").encode("cp1252"))
    assert message.startswith("game.yaml, line 8: starts as UTF-8")


def test_python_values_need_no_converting(load, hall):
    scenario = load(hall)
    mapping = scenario.to_dict()
    defender = {**mapping["defenders"][0], "position": np.array([0, 1.5], dtype=np.float32)}
    attacker = {**mapping["attackers"][0], "position": (np.int64(1), -2), "name": np.str_("a1")}
    mapping |= {
        "domain": scenario.domain,
        "target": {"box": {"min": np.array([-1, 2.4]), "max": (1, np.array(3))}},
        "defenders": (defender,),
        "attackers": [attacker],
    }
    assert Scenario.from_dict(mapping) == scenario


def test_a_convex_set_serves_alone_and_in_an_intersection(load, hall):
    import cvxpy as cp

    diamond = ConvexSet(lambda point: [cp.norm1(point) <= 5], 2)
    target = {"intersection": [diamond, Ball((0, 4), 2)]}
    scenario = Scenario.from_dict({**load(hall).to_dict(), "domain": diamond, "target": target})
    assert scenario.domain is diamond
    assert scenario.target.shapes == (diamond, Ball((0, 4), 2))
