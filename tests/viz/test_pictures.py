"""Frames, GIFs and the analysis figures, and the command that exports them."""

import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image, ImageColor

from ra_bringup.cli.replay import command
from ra_core import Ball, InputError, RunError, analyze
from ra_viz import fonts, palette, picture, plots
from ra_viz.picture import Renderer
from ra_viz.plots import clearances_from, plot_analysis, plot_map
from ra_viz.recording import read_recording


def shows(pixels, colour):
    return (np.abs(np.asarray(pixels)[..., :3] - ImageColor.getrgb(colour)).sum(axis=-1) < 30).any()


def arena(pixels):
    """Without the heading and the key."""
    pixels = np.asarray(pixels)
    return pixels[pixels.shape[1] // 10 : -pixels.shape[1] // 8]


def test_every_game_is_drawn_with_its_teams(any_game, scenario_of, frames_of):
    scenario, frames = scenario_of(any_game), frames_of(any_game)
    pixels = Renderer(scenario)(frames[len(frames) // 4])
    assert pixels.dtype == np.uint8 and pixels.shape[1:] == (640, 3)
    assert shows(arena(pixels), palette.TARGET)
    assert shows(arena(pixels), palette.DEFENDER) == bool(scenario.defenders)
    assert shows(arena(pixels), palette.ATTACKER) == bool(scenario.attackers)


@pytest.fixture
def font_with_a_rare_letter(tmp_path, monkeypatch):
    """A font whose only glyph is a square, for a letter that Matplotlib's lack."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in [(0, 900), (900, 900), (900, 0)]:
        pen.lineTo(corner)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap({ord("守"): "square"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": "Squares", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "squares.ttf")
    (tmp_path / "damaged.ttf").write_text("no font")
    monkeypatch.setattr(fonts, "_installed", lambda: sorted(map(str, tmp_path.iterdir())))
    yield
    fonts._family_with.cache_clear()


@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("font_with_a_rare_letter")
def test_a_name_is_written_in_a_font_that_has_its_letters(scenario_of, frames_of, caplog):
    def blue(name):
        hall = scenario_of("hall")
        team = replace(hall.defenders[0], name=name), *hall.defenders[1:]
        pixels = Renderer(replace(hall, name=name, defenders=team))(frames_of("hall")[0])
        return (pixels == ImageColor.getrgb(palette.DEFENDER)).all(axis=-1).sum()

    assert blue("守守") > blue("..") + 150
    assert not caplog.records


def test_a_new_episode_keeps_nothing_of_the_last(scenario_of, frames_of):
    render, frames = Renderer(scenario_of("hall"), dpi=40), frames_of("hall")
    first, last, again = (render(frames[k].state) for k in (0, -1, 0))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, last)


@pytest.mark.parametrize(
    "name", ["sky", "utm", "no defenders", "nobody", "lens", "names", "rooms", "town", "cell"]
)
def test_analysis_and_map_are_drawn(name, scenario_of, tmp_path, monkeypatch):
    monkeypatch.setattr(plots, "_GRID", 40)
    monkeypatch.setattr(plots, "_SLICE_GRID", 20)
    scenario = scenario_of(name)
    plot_analysis(analyze(scenario), tmp_path / "analysis.png")
    assert shows(arena(Image.open(tmp_path / "analysis.png")), palette.TARGET)
    assert ElementTree.parse(plot_map(scenario, tmp_path / "map.svg")).getroot().tag.endswith("svg")


def test_the_map_agrees_with_the_closed_form(scenario_of):
    """An attacker gets to a point target first if it is nearer than the defender's rim."""
    hall = scenario_of("hall")
    scenario = replace(hall, target=Ball((0, 2), 0), defenders=hall.defenders[:1])
    starts = np.random.default_rng(0).uniform(-3, 3, (500, 2))
    rim = np.hypot(1, 1.5) - 0.4
    through = np.linalg.norm(starts - [0, 2], axis=1) < rim
    assert np.array_equal(clearances_from(scenario, starts, 1.0) == 0, through)


@pytest.mark.parametrize(("ending", "magic"), [("png", b"PNG"), ("svg", b"<svg"), ("PDF", b"%PDF")])
def test_a_frame_is_exported_in_the_format_named(ending, magic, run_of, tmp_path):
    command(run_of("hall"), frame=tmp_path / "new" / f"frame.{ending}", time=1.0)
    (written,) = (tmp_path / "new").iterdir()
    assert magic in written.read_bytes()[:300]


def test_the_gif_runs_from_the_first_frame_to_the_last(run_of, tmp_path, monkeypatch):
    monkeypatch.setattr(picture, "_GIF_FRAMES", 4)
    with Image.open(picture.write_gif(read_recording(run_of("hall")), tmp_path / "a.gif")) as gif:
        assert gif.n_frames == 4
        assert shows(arena(gif.convert("RGB")), palette.LOOSE)
        gif.seek(3)
        assert not shows(arena(gif.convert("RGB")), palette.STOPPED)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"frame": "a.bmp"}, "must end in .png, .svg, .pdf"),
        ({"gif": "a.png"}, "must end in .gif"),
        ({"out": "result.json"}, "must end in .html"),
        ({"time": 1.0}, "needs --frame"),
        ({"frame": "a.png", "time": 99.0}, "no frame at 99 s"),
        ({"frame": "a.png", "time": float("nan")}, "no frame at nan s"),
    ],
)
def test_bad_options_are_refused_and_write_nothing(options, cause, run_of, tmp_path):
    options = {key: tmp_path / v if isinstance(v, str) else v for key, v in options.items()}
    with pytest.raises(InputError, match=cause):
        command(run_of("hall"), **options)
    assert not list(tmp_path.iterdir())


def test_a_page_that_cannot_be_written_names_its_file(run_of, tmp_path):
    (tmp_path / "taken.html").mkdir()
    with pytest.raises(RunError, match=r"taken\.html cannot be written"):
        command(run_of("hall"), out=tmp_path / "taken.html")
    assert [path.name for path in tmp_path.iterdir()] == ["taken.html"]


def test_ra_replay_remakes_the_page_without_ros_or_matplotlib(run_of):
    folder = run_of("sky")
    without = "import sys; sys.modules.update(rclpy=None, matplotlib=None, PIL=None)"
    script = f"{without}; from ra_bringup.cli import main; main()"
    command_line = [sys.executable, "-c", script, "replay", folder / "recording"]
    printed = subprocess.run(command_line, capture_output=True, text=True, check=True).stdout
    assert printed == f"{folder / 'replay.html'}\n"
    assert 20_000 < (folder / "replay.html").stat().st_size < 1e6
