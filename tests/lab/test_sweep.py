import csv
import json
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from ra_core import analyze, play
from ra_lab.families import random_scenario
from ra_lab.sweep import workers
from ra_lab.sweep.table import open_table

SMALL = "sweep disc --teams 2v2 --attack random"
PLUGINS = """
import os, time
from pathlib import Path

import numpy as np

from ra_lab.families import random_scenario

def stand(state):
    return np.zeros_like(state.defenders)

def all_on_the_first(state):
    return {0: range(len(state.defenders))}

def wide(defenders, attackers, seed):
    return random_scenario("disc", defenders, attackers, seed, 1.0).to_dict()

def charge(scenario, seed):
    '''Notes each game that starts. At seed 3 it does what the file `trap` says.'''
    trap = Path("trap").read_text() if seed == 3 and Path("trap").exists() else ""
    with open("started", "a") as log:
        print(seed, file=log)
    if trap == "hang":
        time.sleep(600)
    if trap == "crash":
        os._exit(9)
    if trap == "raise":
        return 1 / 0
    return lambda state: -100 * state.attackers
"""
CHARGE = "sweep disc --teams 1v1 --attack lab_plugins:charge --seeds 8"


@pytest.fixture(autouse=True)
def plugins(ra):
    Path("lab_plugins.py").write_text(PLUGINS)
    yield
    sys.modules.pop("lab_plugins", None)


def rows(path="sweep.csv"):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def seeds():
    return [int(row["seed"]) for row in rows()]


def write_scenario(path, **changes):
    scenario = random_scenario("disc", 1, 2, seed=0).to_dict() | changes
    Path(path).write_text(json.dumps(scenario))


def wait_until(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_each_combination_is_one_row_that_says_what_play_says(ra):
    line = "sweep disc edge --teams 1v2 --teams 3v2 --attack optimal --attack random"
    assert ra(f"{line} --seeds 2 --first-seed 5 --jobs 1").returncode == 0
    assert len({tuple(row.values()) for row in rows()}) == len(rows()) == 16
    for row in rows():
        seed = int(row["seed"])
        scenario = random_scenario(row["family"], int(row["defenders"]), 2, seed)
        result = play(scenario, row["attack"], seed=seed)
        assert int(row["captured"]) == len(result.captured)
        assert int(row["ceiling"]) == analyze(scenario).ceiling
        assert float(row["duration"]) == pytest.approx(result.duration, abs=1e-6)


def test_users_own_family_allocator_and_defence_play_side_by_side(ra):
    mine = "--allocator lab_plugins:all_on_the_first --defence lab_plugins:stand"
    assert ra(f"sweep lab_plugins:wide --teams 2v1 {mine} --seeds 4 --jobs 1").returncode == 0
    steered, standing = rows()[::2], rows()[1::2]
    assert {(row["allocator"], row["defence"]) for row in standing} == {("", "lab_plugins:stand")}
    assert [row["captured"] for row in steered] == [row["ceiling"] for row in steered]
    assert {row["guaranteed_at_start"] for row in standing} == {"0"}


def test_a_scenario_file_gets_new_starts_unless_they_are_to_be_kept(ra):
    write_scenario("mine.json")
    ra("sweep mine.json --seeds 3 --jobs 1")
    ra("sweep mine.json --seeds 3 --jobs 1 --keep-starts --out kept.csv")
    assert len({row["scenario_id"] for row in rows()}) == 3
    assert len({row["scenario_id"] for row in rows("kept.csv")}) == 1


@pytest.mark.parametrize("name", ["=1+1", "+x", "-2", "@SUM(A1)", "007", "TRUE", "'x", '"a", b'])
def test_a_name_stays_text_in_a_spreadsheet_and_still_resumes(ra, name):
    write_scenario("mine.json", name=name)
    assert ra("sweep mine.json --seeds 1 --jobs 1").returncode == 0
    assert ra("sweep mine.json --seeds 2 --jobs 1").returncode == 0
    assert [row["family"] for row in rows()] == [f"'{name}"] * 2


def test_a_killed_sweep_leaves_no_worker_and_resumes_with_no_game_lost_or_repeated(ra):
    Path("trap").write_text("hang")
    command = [sys.executable, "-m", "ra_bringup", *CHARGE.split(), "--jobs", "2"]
    with subprocess.Popen(command) as sweep:
        try:
            wait_until(lambda: sweep.poll() or (Path("sweep.csv").exists() and len(rows()) == 7))
            children = psutil.Process(sweep.pid).children()
        finally:
            sweep.kill()

    def ended(child):
        return not child.is_running() or child.status() == psutil.STATUS_ZOMBIE

    wait_until(lambda: all(map(ended, children)))
    Path("trap").unlink()
    Path("started").unlink()
    assert ra(f"{CHARGE} --jobs 1").returncode == 0
    assert Path("started").read_text().split() == ["3"]
    ra(f"{CHARGE} --jobs 1 --out whole.csv")
    assert Path("sweep.csv").read_bytes() == Path("whole.csv").read_bytes()


@pytest.mark.parametrize("kept", [10, -1, -30])
def test_a_line_that_was_cut_short_is_played_again(ra, kept):
    ra(f"{SMALL} --seeds 2 --jobs 1")
    whole = Path("sweep.csv").read_bytes()
    Path("sweep.csv").write_bytes(whole[:kept])
    assert ra(f"{SMALL} --seeds 2 --jobs 1").returncode == 0
    assert Path("sweep.csv").read_bytes() == whole


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: "--attack straight", "holds another sweep"),
        (lambda: "--keep-starts", "has changed"),
        (lambda: write_scenario("mine.json", time_limit=1), "has changed"),
        (lambda: Path("sweep.csv").write_text("my,own\nfigures") and "", "not written by a sweep"),
        (lambda: Path("sweep.csv").write_text("no line break") and "", "not written by a sweep"),
    ],
)
def test_a_file_that_holds_something_else_is_refused_and_untouched(ra, change, cause):
    write_scenario("mine.json")
    ra("sweep mine.json --seeds 2 --jobs 1")
    options, before = change() or "", Path("sweep.csv").read_bytes()
    done = ra(f"sweep mine.json --seeds 3 --jobs 1 {options}")
    assert (done.returncode, Path("sweep.csv").read_bytes()) == (2, before)
    assert cause in done.stderr


def test_two_sweeps_cannot_write_one_file(ra):
    with open_table(Path("sweep.csv")):
        done = ra(f"{SMALL} --seeds 1 --jobs 1")
    assert done.returncode == 2
    assert "another sweep is writing" in done.stderr


def test_a_plugin_that_raises_is_named_with_its_game_and_line(ra):
    Path("trap").write_text("raise")
    done = ra(f"{CHARGE} --jobs 1")
    assert (done.returncode, seeds()) == (1, [0, 1, 2])
    for words in ("seed 3", "lab_plugins:charge", "ZeroDivisionError", "lab_plugins.py, line"):
        assert words in done.stderr


def test_a_plugin_that_kills_its_worker_ends_the_sweep(ra):
    Path("trap").write_text("crash")
    done = ra(f"{CHARGE} --jobs 2")
    assert done.returncode == 1
    assert "a worker failed" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("disk", "nor a family (disc"),
        ("disc --teams 6", "as in 6v12"),
        ("disc --attack optimol", "Did you mean 'optimal'"),
        ("disc --defence lab_plugins:absent", "cannot be loaded"),
        ("absent:family", "cannot be loaded"),
        ("disc --capture-radius nan", "finite"),
        ("disc --keep-starts", "needs a scenario"),
        ("disc --defence ra_lab.baselines:PursuitDefence", "one attacker"),
        ("disc --out .", "not a file"),
        ("disc --scheduler 127.0.0.1:port", "not a Dask scheduler's address"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(ra, arguments, cause):
    done = ra(f"sweep {arguments} --jobs 1")
    assert (done.returncode, Path("sweep.csv").exists()) == (2, False)
    assert cause in done.stderr


def test_a_dask_cluster_writes_the_same_bytes_as_one_process(ra):
    from distributed import LocalCluster

    line = f"{SMALL} --attack feint --allocator mdea --allocator exact --seeds 4"
    ra(f"{line} --jobs 1 --out here.csv")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=2, processes=True, **loopback) as cluster:
        there = f"--scheduler {cluster.scheduler_address}"
        assert ra(f"{line} {there}").returncode == 0
        assert cluster.scheduler.n_tasks == 16
        lacking = ra(f"sweep disc --attack absent:attack {there} --out other.csv")
    assert Path("sweep.csv").read_bytes() == Path("here.csv").read_bytes()
    assert (lacking.returncode, "cannot be loaded" in lacking.stderr) == (2, True)


def test_a_scheduler_that_does_not_answer_is_named(ra, monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = ra(f"{SMALL} --scheduler {address}")
    assert done.returncode == 1
    assert f"no Dask scheduler answers at {address}" in done.stderr
