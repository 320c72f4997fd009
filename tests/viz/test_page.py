"""The replay in Chromium, with the network switched off."""

import json
import shutil
from dataclasses import asdict

import numpy as np
import pytest
import shapely

from ra_core.rules.faults import Fault
from ra_viz import replay
from ra_viz.recording import read_recording
from ra_viz.replay import write_replay
from ra_viz.stage import Stage

pytestmark = pytest.mark.browser

COLOURS_IN_VIEW = """() => {
  const { width, height } = view.canvas;
  return new Set(new Uint32Array(view.pen.getImageData(0, 0, width, height).data.buffer)).size;
}"""
FIRST_ATTACKERS_SET = """time => {
  const { attackers, team } = game.at(time);
  return game.safeReachableSet(attackers[0], team);
}"""


@pytest.fixture(scope="module")
def tab():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(offline=True, viewport={"width": 1000, "height": 700})
        page.set_default_timeout(120_000)
        page.troubles = []
        page.on("pageerror", lambda error: page.troubles.append(error))
        page.on("console", lambda message: page.troubles.append(message.text))
        page.on("request", lambda to: to.is_navigation_request() or page.troubles.append(to.url))
        yield page
        browser.close()


@pytest.fixture
def open_replay(tab, run_of):
    def opened(name):
        tab.goto(write_replay(run_of(name)).as_uri())
        return tab

    tab.troubles.clear()
    yield opened
    assert not tab.troubles


def score(page):
    return [int(each) for each in page.locator("#score dd").all_inner_texts()]


def picture(page):
    return page.evaluate("view.canvas.toDataURL()")


def test_every_game_is_drawn_to_its_end(any_game, open_replay, frames_of):
    page, outcomes = open_replay(any_game), frames_of(any_game)[-1].outcomes
    assert page.evaluate(COLOURS_IN_VIEW) > 50
    page.locator("#scrub").press("End")
    captured = sum(each.captured for each in outcomes)
    assert score(page)[1:] == [captured, len(outcomes) - captured]


def test_it_plays_pauses_and_scrubs(open_replay):
    page = open_replay("hall")
    start = picture(page)
    assert score(page) == [2, 0, 0]
    page.select_option("#speed", index=0)
    page.click("#play")
    page.wait_for_function("() => player.time > 0.05")
    page.click("#play")
    paused = picture(page)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert start != paused == picture(page)

    bar = page.locator("#scrub").bounding_box()
    page.mouse.click(bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] / 2)
    assert page.evaluate("player.time / game.end") == pytest.approx(0.5, abs=0.02)
    page.get_by_text("a3 reaches the target").click()
    assert score(page)[2] == 1


def test_the_timeline_shows_each_share_of_the_team(open_replay):
    page = open_replay("hall")
    for band, attackers in {"guaranteed": 2, "captured": 2, "arrived": 1}.items():
        height = page.locator(f"#chart .{band}").evaluate("path => path.getBBox().height")
        assert height == pytest.approx(100 * attackers / 3, abs=0.01)


def test_each_layer_and_the_camera_change_the_3d_view(open_replay):
    page = open_replay("sky")
    page.evaluate("seek(game.end / 3)")
    pictures = [picture(page)]
    for layer in ("stopped", "capture", "coalitions", "waypoints", "trails", "names"):
        page.uncheck(f"[name={layer}]")
        pictures.append(picture(page))
    page.drag_and_drop("#view", "#view", target_position={"x": 100, "y": 100})
    assert len({*pictures, picture(page)}) == 8


@pytest.mark.parametrize("name", ["hall", "sky", "utm", "10 km", "point in a ball", "lens"])
def test_the_pages_srs_meets_the_constraint(name, open_replay, run_of, slack):
    recording = read_recording(run_of(name))
    scenario, frame = recording.scenario, recording.frames[len(recording.frames) // 5]
    points = np.array(open_replay(name).evaluate(FIRST_ATTACKERS_SET, frame.state.time))
    points = points[:, : scenario.dimension] + Stage(scenario).origin
    error = slack(scenario, frame.state, 0, frame.decision.assignment.coalition(0), points)
    assert len(points) > 500
    assert np.abs(error).max() < 1e-5 * scenario.size


def test_among_walls_the_page_draws_the_set_that_bends(open_replay, run_of):
    recording = read_recording(run_of("rooms"))
    script = "() => game.setOf(game.at(0).attackers[0], game.at(0)).lids"
    (ring,) = open_replay("rooms").evaluate(script)
    region = Stage(recording.scenario).regions(recording.frames[0], rays=1000)[0]
    finer = shapely.Polygon(region.solid.lids[0])
    assert (shapely.Polygon(ring) ^ finer).area < 0.01 * finer.area < 0.01 * finer.convex_hull.area


def test_the_page_shows_the_fence_and_says_why(open_replay, tab, fenced):
    tab.goto(write_replay(fenced).as_uri())
    assert "a3 is stopped at a gate" in tab.inner_text("#reasons")
    tab.get_by_text("3 left, locked out").click()
    assert tab.inner_text("#reasons").endswith("a3 is locked out: the fence of d1 is closed.")
    with_fence = picture(tab)
    tab.uncheck("[name=duties]")
    assert picture(tab) != with_fence


def test_a_void_game_says_so(open_replay, tab, run_of, tmp_path):
    shutil.copytree(run_of("hall") / "recording", tmp_path / "recording")
    fault = Fault(time=0.5, robot="d1", cause="it moves backward")
    (tmp_path / "result.json").write_text(json.dumps({"faults": [asdict(fault)]}))
    tab.goto(write_replay(tmp_path).as_uri())
    assert tab.inner_text("#teams").endswith("This game does not count.")
    assert "d1 is stopped: it moves backward" in tab.inner_text("#events")


def test_names_stay_text(open_replay, scenario_of):
    page, scenario = open_replay("names"), scenario_of("names")
    assert page.inner_text("h1") == scenario.name
    assert all(robot.name in page.inner_text("#events") for robot in scenario.robots)
    assert page.locator("img, b").count() == 0


def test_a_long_game_is_thinned_to_fit_and_keeps_its_end(open_replay, run_of, monkeypatch):
    monkeypatch.setattr(replay, "_BUDGET", 2000)
    times = open_replay("hall").evaluate("game.times")
    assert len(times) <= 13
    assert times[-1] == read_recording(run_of("hall")).times[-1]
