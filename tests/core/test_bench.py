"""The benchmark runs, and refuses a ratio between different answers. No speed is judged here."""

import json
import subprocess
import sys

import pytest

from ra_core import RunError
from ra_lab.bench import programs


def test_every_comparison_runs_at_a_tiny_size():
    command = [sys.executable, "-m", "ra_bringup", "bench", "--quick", "--json"]
    rows = json.loads(subprocess.check_output(command))["comparisons"]
    assert [row["goal"] for row in rows[:6]] == [300, 20, 20, 1000, 50, 20]
    assert len(rows) == 28
    times = [row for row in rows if row["unit"] == "seconds"]
    assert all(row["ratio"] == pytest.approx(row["theirs"] / row["ours"]) for row in times)


def test_two_sides_that_disagree_give_no_ratio(monkeypatch):
    honest = programs.Programs

    def shrunk(scenario, **options):
        return honest(scenario, scenario.capture_radii / (1 if options else 2), **options)

    monkeypatch.setattr(programs, "Programs", shrunk)
    with pytest.raises(RunError, match="disagree"):
        list(programs.compare_cold(quick=True))
