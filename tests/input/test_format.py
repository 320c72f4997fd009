"""Format version 1 is promised for ever, and the published schema describes it."""

import json
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML

from ra_bringup.bundled import FOLDER, TEMPLATE
from ra_core import Ball, Box, Cylinder, Ellipsoid, Polytope, Robot, load_scenario
from ra_core.scenario.file import json_schema, scenario_text
from ra_core.scenario.models import MODELS

VERSION_1 = Path(__file__).parent / "version_1"
PUBLISHED = Path(__file__).parents[2] / "docs/scenario.schema.json"
CLEAN_FILES = [*sorted(VERSION_1.iterdir()), *sorted(FOLDER.iterdir()), TEMPLATE]


def test_every_key_of_version_1_keeps_its_meaning():
    scenario = load_scenario(VERSION_1 / "every_key.yaml")
    assert (scenario.name, scenario.time_limit) == ("every key", 90)
    assert scenario.domain.shapes == (
        Box((-10, -10, 0), (10, 10, 8)),
        Ball((0, 0, 0), 13),
        Ellipsoid((0, 0, 2), (14, 12, 9)),
        Polytope(((-30, -20, -1), (30, -20, -1), (0, 40, -1), (0, 0, 40))),
    )
    assert scenario.target == Cylinder((0, 0), 2, (0, 20))
    assert scenario.robots == (
        Robot("d1", (3, 0, 3), 0.9, 1.5, MODELS["iris"], heading=0.5),
        Robot("d2", (-3, 0, 3), 0.9, 1.5, MODELS["iris"], heading=0.5),
        Robot("a1", (8, 1, 4), 0.8, model=MODELS["iris"], heading=3.1, priority=2.5),
        Robot("a2", (-8, 1, 4), 0.5),
    )


@pytest.mark.parametrize("path", CLEAN_FILES, ids=lambda path: path.name)
def test_a_clean_file_fits_the_schema_and_survives_being_written(load, path):
    jsonschema.validate(YAML(typ="safe").load(path), json_schema())
    scenario = load_scenario(path)
    assert load(scenario_text(scenario)) == scenario


@pytest.mark.parametrize(
    ("clean", "faulty"),
    [("heading", "yaw"), ("0.22", "0"), ("[1, -2]", "[1]"), ("_burger", ""), ("n: 1", "n: 2")],
)
def test_the_schema_flags_what_the_reader_refuses(hall, clean, faulty):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(YAML(typ="safe").load(hall.replace(clean, faulty)), json_schema())


def test_the_published_schema_is_not_stale():
    assert json.loads(PUBLISHED.read_text()) == json_schema(), "copy the one that `ra new` writes"
