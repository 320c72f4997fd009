import json
import re
from pathlib import Path

import pytest

from ra_bringup.bundled import scenario_names, scenario_path
from ra_core import analyze, load_scenario


def test_words_say_who_is_stopped_by_whom_and_by_what_margin(ra):
    words = " ".join(ra("analyze duel.yaml").stdout.split())
    # Head-on from 2 m apart, `slow` gets (2 - 0.5) / 2 of its 3 m.
    assert "slow is stopped by guard, at least 2.25 m short of the target" in words
    assert "near cannot be stopped if it plays its best" in words
    assert "it can be first to the target at (1.50, 2.00)" in words
    assert "Guaranteed: 1 of 2" in words


def test_words_cover_attackers_that_start_out_of_play_or_go_unguarded(ra):
    with Path("duel.yaml").open("a") as file:
        for name, position in {"held": [-1, 0.8], "home": [2, 2], "spare": [-1, -2]}.items():
            file.write(f"  - {{name: '[{name}]', position: {position}, max_speed: 1}}\n")
    words = " ".join(ra("analyze duel.yaml --allocator exact").stdout.split())
    assert "[held] starts captured by guard" in words
    assert "[home] cannot be stopped: it starts in the target" in words
    assert words.count("is not promised") == 1
    assert "No other assignment guarantees more" in words


TWO_WAYS = """\
domain: {box: {min: [-3, -3], max: [3, 3]}}
obstacles: [{box: {min: [-3, 0.5], max: [-0.02, 3]}}, {box: {min: [0.02, 0.5], max: [3, 3]}}]
target: {union: [{ball: {center: [-1, 0], radius: 0}}, {ball: {center: [1, 0], radius: 0}}]}
defenders: [{name: d1, position: [0, -1.85], max_speed: 1, capture_radius: 0.05}]
attackers: [{name: a1, position: [0, 1.5], max_speed: 1}]
"""
BURGERS = """\
domain: {box: {min: [-3, -3], max: [3, 3]}}
target: {box: {min: [-1, 2.4], max: [1, 3]}}
defenders:
  - {name: d1, position: [X, 1.5], max_speed: 0.2, capture_radius: 0.25, model: turtlebot3_burger}
attackers: [{name: a1, position: [1, Y], max_speed: 0.2, model: turtlebot3_burger}]
"""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("", "", r"a1 is not promised: it loses every race .* no plan covers every way in"),
        ("[0, -1.85]", "[0, 0]", r"a1 is stopped by d1, with \S+ m to spare"),
        ("obstacles: [", "obstacles: [{box: {min: [-1, 1], max: [1, 1.1]}}, ", "a1 is shut out"),
    ],
)
def test_words_among_walls(ra, old, new, words):
    Path("walls.yaml").write_text(TWO_WAYS.replace(old, new))
    assert re.search(words, ra("analyze walls.yaml").stdout)


@pytest.mark.parametrize(("x", "y"), [("0", "-2"), ("-2", "0.5")], ids=["well placed", "late"])
def test_the_least_capture_radius_is_the_least_with_which_a_run_promises(ra, x, y):
    text = BURGERS.replace("X", x).replace("Y", y)
    Path("burgers.yaml").write_text(text)
    report = json.loads(ra("analyze burgers.yaml --json").stdout)
    least = report["on_robots"]["least_capture_radius"]
    assert report["on_robots"]["guaranteed"] == 0
    assert re.search("0.25 m, is too small .* at least", report["warnings"][0])
    for radius, promised in [(least, 1), (0.99 * least, 0)]:
        Path("burgers.yaml").write_text(text.replace("0.25", str(radius)) + "time_limit: 0.02")
        assert json.loads(ra("run burgers.yaml --json").stdout)["guaranteed_at_start"] == promised
        assert f"dynamics: {promised} of 1" in ra("analyze burgers.yaml").stdout


def test_a_margin_is_never_rounded_up(ra):
    file = Path("duel.yaml")
    file.write_text(file.read_text().replace("capture_radius: 0.5", "capture_radius: 0.518"))
    assert "at least 2.25 m" in ra("analyze duel.yaml").stdout  # 3 - (2 - 0.518) / 2 = 2.259


def test_one_picture_does_not_overwrite_the_other(ra):
    done = ra("analyze duel.yaml --plot same.png --map ./same.png")
    assert (done.returncode, "both write" in done.stderr) == (2, True)


def test_json_is_the_object_of_the_python_call(ra):
    printed = json.loads(ra("analyze duel.yaml --json").stdout)
    assert printed == analyze(load_scenario("duel.yaml")).to_dict()


def test_pictures_are_written_and_stay_off_stdout(ra):
    done = ra("analyze duel.yaml --json --plot plot.png --map map.svg")
    assert json.loads(done.stdout)["guaranteed"] == 1
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in Path("map.svg").read_text()


@pytest.mark.parametrize("name", scenario_names())
def test_every_bundled_scenario_opens_by_name_and_promises_something(ra, name):
    assert json.loads(ra(f"analyze {name} --json").stdout)["guaranteed"] > 0


def test_a_folder_does_not_hide_a_bundled_name_but_a_file_does(ra):
    Path("indoor").mkdir()
    Path("duel.yaml").rename("outdoor")
    assert ra("analyze indoor").stdout.startswith("indoor: 3 defenders")
    assert ra("analyze outdoor").stdout.startswith("scenario: 1 defender against")


@pytest.mark.parametrize("command", ["analyze", "run --sim ideal"])
@pytest.mark.parametrize(
    ("scale", "east", "north"), [(0.025, 0, 0), (2500, 0, 0), (1, 448_251.795, 5_411_932.678)]
)
def test_a_game_moved_or_scaled_has_the_same_answer(ra, command, scale, east, north):
    def moved(point):
        return [point[0] * scale + east, point[1] * scale + north]

    game = load_scenario(scenario_path("study_2d")).to_dict()
    for box in (game["domain"]["box"], game["target"]["box"]):
        box.update(min=moved(box["min"]), max=moved(box["max"]))
    for robot in game["defenders"] + game["attackers"]:
        robot.update(position=moved(robot["position"]), max_speed=robot["max_speed"] * scale)
    for defender in game["defenders"]:
        defender["capture_radius"] *= scale
    Path("moved.json").write_text(json.dumps(game))

    here, there = (
        json.loads(ra(f"{command} {s} --json").stdout) for s in ("study_2d", "moved.json")
    )
    for key in here.keys() & {"assignment", "ceiling", "captured", "guaranteed_at_start"}:
        assert there[key] == here[key]
    for name, attacker in here.get("attackers", {}).items():
        clearance = there["attackers"][name]["clearance"]
        assert clearance / scale == pytest.approx(attacker["clearance"], abs=1e-5)
