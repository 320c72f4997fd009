import csv
import re
from pathlib import Path

import numpy as np
from PIL import Image

from ra_lab.reproduce import FULL, QUICK, STUDIES
from ra_lab.reproduce.study import gain, mean, share
from ra_lab.sweep import Score


def test_the_quick_run_writes_csv_figures_and_a_page_and_then_replays_nothing(ra, monkeypatch):
    assert ra("reproduce --quick --jobs 1 --out out").returncode == 0
    page = Path("out/report.html").read_text(encoding="utf-8")
    figures = re.findall(r'<img src="(.*?)"', page)
    assert [Image.open(f"out/{name}").format for name in figures] == ["PNG", "PNG"]
    assert page.count("(a reconstruction)") == 2
    assert "<td>67.4</td>" in page
    assert "nan" not in page

    with Path("out/games.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len({game for study in STUDIES.values() for game in study.games(QUICK)})
    for row in rows:
        assert row["promise_kept"] == "True"
        assert row["attack"] != "optimal" or int(row["captured"]) <= int(row["ceiling"])

    monkeypatch.delattr("ra_lab.sweep.workers.score")
    assert ra("reproduce --quick --jobs 1 --out out --study single").returncode == 0


def test_the_full_run_has_the_papers_sizes():
    assert len(set(STUDIES["single"].games(FULL))) == 8 * 2000 * 2
    assert len(set(STUDIES["allocation"].games(FULL))) == 2 * 5 * 10 * 3


def test_each_outcome_class_is_counted_in_its_own_column(tmp_path):
    # Of every ten starts, both win 1, only ours 2, only the baseline 3 and neither 4.
    wins = {False: {0, 1, 2}, True: {0, 3, 4, 5}}
    blank = Score(**dict.fromkeys(Score._fields, 0))
    scores = {
        game: blank._replace(captured=int(game.seed in wins[bool(game.defence)]))
        for game in STUDIES["single"].games(QUICK)
    }
    report = STUDIES["single"].report(QUICK, scores, tmp_path)
    row = next(line for line in report.splitlines() if "| here |" in line)
    assert re.findall(r"(\d+)\.0 \(", row) == ["30", "10", "20", "30", "40"]
    assert "**not** within 4 points" in report
    assert "only the baseline won: 12." in report


def test_intervals_are_the_textbook_ones():
    assert share([True] * 50 + [False] * 50) == "50.0 (40.4–59.6)"
    assert share([False] * 10) == "0.0 (0.0–27.8)"
    assert mean(np.array([1.0, 2.0, 3.0])) == "2.00 ± 2.48"
    assert gain(np.array([11.0, 22.0]), np.array([10.0, 21.0])) == "+1.00 ± 0.00 (+6.5 %)"
