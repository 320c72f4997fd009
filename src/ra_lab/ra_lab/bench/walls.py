"""Preparing an arena with walls, and allocating in it, against the time that a game can spare."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from copy import copy
from functools import partial
from pathlib import Path

from ra_core import Scenario
from ra_core.defence.allocation import make_allocator
from ra_core.defence.controller import TICKS_PER_ALLOCATION
from ra_core.game import warm_up
from ra_core.rules.robot_margins import robot_margins
from ra_core.scenario.models import TICK
from ra_core.scenario.state import opening_state
from ra_lab.bench.comparison import Comparison, timed
from ra_lab.starts import uniform_game

_SEEDS = range(5)
_PATIENCE = 2.0  # seconds


def compare_walls(arena: Scenario, quick: bool) -> Iterator[Comparison]:
    """With the arena's kinds of robot, in a process that has prepared nothing yet."""
    size = 2 if quick else 10
    command = [sys.executable, "-m", __name__, str(size)]
    given = json.dumps(arena.to_dict())
    printed = subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True)
    preparation, allocation, megabytes = json.loads(printed.stdout)
    memory = f", in {megabytes:.0f} MB" if megabytes else ""
    yield Comparison(f"prepare {arena.name}{memory}", "two seconds", preparation, _PATIENCE, 1)
    work, period = f"MDEA there, {size} v {size}, cold", TICK * TICKS_PER_ALLOCATION
    yield Comparison(work, "the allocator's period", allocation, period, 5)


def _measure(arena: Scenario, size: int) -> tuple[float, float, float]:
    """Seconds to prepare, seconds to allocate, and the peak memory in MB; 0 off Linux."""
    warm_up(arena)
    began = time.perf_counter()
    margins = robot_margins(arena)
    make_allocator("mdea", arena, margins)(opening_state(arena))
    preparation = time.perf_counter() - began

    def allocate(game: Scenario) -> None:
        copy(allocators[game])(opening_state(game))

    games = [uniform_game(arena, size, size, seed) for seed in _SEEDS]
    allocators = {game: make_allocator("mdea", game, robot_margins(game)) for game in games}
    allocation = sum(timed(partial(allocate, game))[0] for game in games) / len(games)
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    peak = next((int(line.split()[1]) for line in lines if "VmHWM" in line), 0)
    return preparation, allocation, peak * 1024 / 1e6


if __name__ == "__main__":
    print(json.dumps(_measure(Scenario.from_dict(json.load(sys.stdin)), int(sys.argv[1]))))
