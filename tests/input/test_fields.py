"""Places by latitude and longitude, and zones from GeoJSON and QGroundControl."""

import json
import math

import jsonschema
import numpy as np
import pytest
from ruamel.yaml import YAML

import ra_core
from ra_core.geometry.earth import Origin
from ra_core.scenario.file import json_schema, scenario_text

LAT, LON = 47.3977, 8.5456
AXIS, ECCENTRICITY_SQUARED = 6378137.0, 6.69437999014e-3
GAME = f"""\
origin: {{lat: {LAT}, lon: {LON}}}
domain: {{box: {{min: [-200, -200], max: [200, 200]}}}}
target: {{geo: {{file: zone.json}}}}
defenders: []
attackers: []
"""
AS_DOMAIN = GAME.replace("domain", "was").replace("target", "domain").replace("was", "target")
AS_OBSTACLE = GAME.replace(
    "target: {geo: {file: zone.json}}",
    "obstacles: [{geo: zone.json}]\ntarget: {ball: {center: [0, 0], radius: 1}}",
)
FIELD = """\
origin: {lat: 50.005, lon: 10.005}
domain: {box: {min: {lat: 50.000, lon: 10.000}, max: {lat: 50.010, lon: 10.010}}}
target: {box: {min: {lat: 50.004, lon: 10.004}, max: {lat: 50.005, lon: 10.006}}}
defenders: [{name: d1, position: {lat: 50.009, lon: 10.005}, max_speed: 5, capture_radius: 5}]
attackers: [{name: a1, position: {lat: 50.003, lon: 10.005}, max_speed: 5}]
"""


def earth_centred(lat, lon):
    lat, lon = math.radians(lat), math.radians(lon)
    normal = AXIS / math.sqrt(1 - ECCENTRICITY_SQUARED * math.sin(lat) ** 2)
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    return normal * up * [1, 1, 1 - ECCENTRICITY_SQUARED], up


def at(east, north):
    """[lat, lon], by the ellipsoid's two radii of curvature: good to millimetres nearby."""
    squeeze = 1 - ECCENTRICITY_SQUARED * math.sin(math.radians(LAT)) ** 2
    meridian = AXIS * (1 - ECCENTRICITY_SQUARED) / squeeze**1.5
    parallel = AXIS / squeeze**0.5 * math.cos(math.radians(LAT))
    return [LAT + math.degrees(north / meridian), LON + math.degrees(east / parallel)]


def square(x, y, half):
    return [at(x + i * half, y + j * half) for i, j in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]


def ring(corners):
    return [[lon, lat, 420.0] for lat, lon in [*corners, corners[0]]]


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties or None, "geometry": geometry}


def collection(*features):
    return {"type": "FeatureCollection", "features": features}


def plan(polygons=(), circles=()):
    fence = {
        "polygons": [{"inclusion": i, "polygon": corners, "version": 1} for i, corners in polygons],
        "circles": [{"inclusion": i, "circle": {"center": c, "radius": r}} for i, c, r in circles],
        "version": 2,
    }
    return {"fileType": "Plan", "geoFence": fence, "mission": {"items": []}, "version": 1}


FENCE = plan([(True, square(0, 0, 100)), (False, square(50, 0, 10))], [(False, at(-50, 0), 20)])


@pytest.fixture
def save(tmp_path):
    def save(values, name="zone.json"):
        (tmp_path / name).write_text(json.dumps(values, indent="\t"))
        return tmp_path / name

    return save


@pytest.mark.parametrize("origin", [(LAT, LON), (-33.9, 151.2), (0, -78.5), (78.2, 179.999)])
def test_metres_are_those_of_the_tangent_plane(origin):
    places = np.add(origin, np.random.default_rng(0).uniform(-0.02, 0.02, (20, 2)))
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    centre, up = earth_centred(*origin)
    east = np.cross([0, 0, 1], up) / math.hypot(*up[:2])
    offsets = np.array([earth_centred(*place)[0] - centre for place in places])
    expected = offsets @ np.array([east, np.cross(up, east)]).T
    assert Origin(*origin).to_metres(places) == pytest.approx(expected, abs=1e-3)


def test_the_surveyed_line_from_flinders_peak_to_buninyong():
    def degrees(*parts):
        return float(np.dot(parts, [1, 1 / 60, 1 / 3600]))

    peak = Origin(-degrees(37, 57, 3.7203), degrees(144, 25, 29.5244))
    [(x, y)] = peak.to_metres([(-degrees(37, 39, 10.1561), degrees(143, 55, 35.3839))])
    assert math.hypot(x, y) == pytest.approx(54972.271, abs=1e-3)
    assert math.degrees(math.atan2(x, y)) % 360 == pytest.approx(degrees(306, 52, 5.37), abs=1e-5)


def test_a_field_in_degrees_is_played_in_metres(load):
    scenario = load(FIELD)
    assert scenario.starts == pytest.approx(np.array([[0, 444.9], [0, -222.5]]), abs=0.1)
    assert (ra_core.analyze(scenario).guaranteed, scenario.warnings) == (0, ())
    assert load(scenario_text(scenario)) == scenario
    jsonschema.validate(YAML(typ="safe").load(FIELD), json_schema())


def test_a_place_takes_a_height(load):
    text = FIELD.replace("10.000}", "10.000, z: 0}").replace("10.004}", "10.004, z: 0}")
    for lon in ("10.010}", "10.006}", "10.005},"):
        text = text.replace(lon, lon.replace("}", ", z: 30}"))
    assert load(text).starts[:, 2].tolist() == [30, 30]


@pytest.mark.parametrize(
    ("clean", "faulty", "cause"),
    [
        ("lat: 50.009, lon: 10.005", "lat: 10.005, lon: 50.009", r"line 4: .*are swapped"),
        ("lat: 50.005, lon: 10.005", "lat: 10.005, lon: 50.005", "swapped, here or in `origin`"),
        ("lat: 50.005, lon: 10.005", "lat: -122.4, lon: 37.8", "line 1: origin: .*are swapped"),
        ("lat: 50.009", "lat: -50.009", "south and west are negative"),
        ("lat: 50.009", "lat: 500090000", "decimal degrees"),
        ("lat: 50.009", "latitude: 50.009", "did you mean 'lat'"),
        ("lat: 50.009", "alt: 5, lat: 50.009", "heights are `z`"),
        ("origin: {lat: 50.005, lon: 10.005}", "", r"line 2: domain.box.min: .*add `origin"),
    ],
)
def test_a_wrong_place_is_refused(load, clean, faulty, cause):
    with pytest.raises(ra_core.ScenarioError, match=cause):
        load(FIELD.replace(clean, faulty))


def test_geojson_gives_its_areas_with_their_holes(save, load):
    yard = [ring(square(0, 0, 30)), ring(square(0, 0, 10))]
    both = feature("MultiPolygon", [yard, [ring(square(100, 50, 5))]], name="Hof")
    save(collection(both, feature("Point", at(-100, 0)[::-1], radius=8)))
    scenario = load(GAME)
    depths = scenario.target.depth([[20, 0], [0, 0], [100, 50], [-100, 0], [50, 0]])
    assert depths == pytest.approx([10, -10, 5, 8, -20], abs=0.01)
    assert load(scenario_text(scenario)) == scenario


def test_points_and_lines_count_only_where_there_is_no_area(save, load):
    line = feature("LineString", [at(0, 0)[::-1], at(40, 0)[::-1]])
    save(line)
    assert load(GAME).target.project([20, 9]) == pytest.approx([20, 0], abs=0.01)
    save(collection(line, feature("Polygon", [ring(square(0, 90, 5))])))
    with pytest.warns(UserWarning, match="line 3: target: .* points and lines are left out"):
        assert load(GAME).target.convex


def test_a_fence_keeps_robots_in_its_inclusions_and_out_of_its_exclusions(save, load):
    save(FENCE)
    points = np.array([[0, 0], [50, 0], [-50, 19.9], [-50, 20.1], [150, 0]])
    assert load(AS_DOMAIN).arena.contains(points).tolist() == [1, 0, 0, 1, 0]
    assert load(AS_OBSTACLE).arena.contains(points).tolist() == [1, 0, 0, 1, 1]
    for zones, inside in {"inclusion": [1, 1, 1, 1, 0], "exclusion": [0, 1, 1, 0, 0]}.items():
        target = load(GAME.replace("zone.json", f"zone.json, zones: {zones}")).target
        assert target.contains(points).tolist() == inside


def test_a_lone_no_fly_circle_is_an_exact_cylinder_to_defend(save, load):
    save(plan(circles=[(False, at(0, 0), 25)]))
    text = GAME.replace("200]", "200, 0]", 1).replace("200]", "200, 60]")
    target = load(text.replace("zone.json", "zone.json, z: [0, 40]")).target
    assert target == ra_core.Cylinder((0, 0), 25, (0, 40))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (feature("Polygon", [square(0, 0, 9)]), "swapped.*GeoJSON has .longitude, latitude"),
        (plan([(True, ring(square(0, 0, 9)))]), r"geoFence.polygons\[0\]: .*swapped"),
        (feature("Polygon", [[[465e3, 5249e3]] * 4]), "EPSG:4326"),
        (collection() | {"crs": {"properties": {"name": "EPSG:2056"}}}, "crs: .*EPSG:4326"),
        (plan([(True, [at(0, 0), at(9, 9), at(9, 0), at(0, 9)])]), "crosses"),
        (collection({"type": "Feature"}), r"features\[0\].geometry: this key is missing"),
        (feature("Polygon", ring(square(0, 0, 9))), "geometry: is not laid out"),
        (feature("polygon", []), "'polygon' is no type of GeoJSON"),
        (plan(circles=[("false", at(0, 0), 5)]), "`inclusion` must be true or false"),
        (plan(), "holds no zone"),
        (plan(circles=[(False, at(0, 0), 5)]), "under `obstacles`"),
        ([1], "neither GeoJSON nor"),
    ],
)
def test_a_faulty_zone_is_refused(save, load, values, cause):
    save(values)
    with pytest.raises(ra_core.ScenarioError, match=f"line 3: domain.geo: .*{cause}"):
        load(AS_DOMAIN)


@pytest.mark.parametrize(
    ("values", "name"), [(FENCE, "a.plan"), (collection(), "a.json"), (collection(), "a.geojson")]
)
def test_a_zone_given_as_the_scenario_says_how_to_use_it(save, values, name):
    with pytest.raises(ra_core.ScenarioError, match=f"not a scenario.*origin.*geo: .file: {name}"):
        ra_core.load_scenario(save(values, name))
