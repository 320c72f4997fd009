"""Calibrate Harmonic's stock robots with `ra calibrate`, and play on them with `--sim external`.

tests/private-network python tests/gazebo/stock/stock_games.py vehicle|multicopter GAMES
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import count, islice
from pathlib import Path

import numpy as np
import yaml
from scipy.spatial.distance import cdist

from ra_bringup.graph import GraphOptions, run_graph
from ra_bringup.graph.network import localhost_only
from ra_bringup.graph.nodes import NodeSpec
from ra_bringup.graph.processes import command_of
from ra_core import Scenario
from ra_core.defence.allocation import make_allocator
from ra_core.rules.referee import Referee
from ra_core.rules.robot_margins import robot_margins
from ra_lab.starts import at_the_edge, random_game

ATTACKS = ("optimal", "straight", "random", "feint", "decoy")
LOCKSTEP = """/**:
  ros__parameters: {lockstep: true, stamped: true, time_source: odometry, start_timeout: 300}
"""
# What a user would know beforehand, a speed, a capture radius, half the arena, and a time limit.
ROBOTS = {
    "vehicle": (
        {"kind": "unicycle", "max_speed": 0.5, "safety_radius": 1.8, "wheel_separation": 1.25},
        *(0.5, 5.5, [13, 13], 25),
    ),
    "multicopter": ({"like": "iris"}, 0.8, 2.4, [6, 6, 2], 12),
}


def arena(kind, models=None, teams=(2, 2)):
    entry, speed, radius, half, time_limit = ROBOTS[kind]
    centre = [0, 0, 4][: len(half)]

    def robot(name, x, y):
        position = [x * half[0], y * half[1], *centre[2:]]
        return {"name": name, "position": position, "max_speed": speed, "model": "stock"}

    low, high = ([c + side * h for c, h in zip(centre, half, strict=True)] for side in (-1, 1))
    return Scenario.from_dict(
        {
            "time_limit": time_limit,
            "domain": {"box": {"min": low, "max": high}},
            "target": {"ball": {"center": [0, 0.6 * half[1], *centre[2:]], "radius": half[0] / 8}},
            "models": models or {"stock": entry},
            "defenders": [
                robot(f"d{k}", k - 0.5, 0) | {"capture_radius": radius} for k in range(teams[0])
            ],
            "attackers": [robot(f"a{k}", k - 0.5, -0.7) for k in range(teams[1])],
        }
    )


@contextmanager
def bridged(scenarios):
    """The robots of the first scenario on the graph, and the folder through which they are led."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for game, scenario in enumerate(scenarios):
            (folder / f"game_{game}.json").write_text(json.dumps(scenario.to_dict()))
        (folder / "wiring.yaml").write_text(LOCKSTEP)
        parameters = {"scenario": str(folder / "game_0.json"), "folder": name}
        node = NodeSpec("bridge", "bridge", "stock_bridge", parameters)
        command = command_of(node, GraphOptions(params_file=str(folder / "wiring.yaml")))
        with subprocess.Popen(
            command, cwd=Path(__file__).parent, env=os.environ | localhost_only()
        ) as bridge:
            try:
                yield folder, bridge
            finally:
                bridge.terminate()


def calibrated(kind):
    """The `models` that `ra calibrate` prints."""
    with bridged([arena(kind, teams=(1, 0))]) as (folder, _):
        words = (
            "calibrate",
            folder / "game_0.json",
            "--yes",
            "--params-file",
            folder / "wiring.yaml",
        )
        printed = subprocess.check_output([sys.executable, "-m", "ra_bringup", *words], text=True)
    return yaml.safe_load(printed)["models"]


def edge_games(scenario, first_seed):
    """Whole teams, from starts at the very edge of a promise, with no capture at hand."""
    margins, team = robot_margins(scenario), len(scenario.defenders)
    for seed in count(first_seed):
        game = random_game(scenario, seed)
        if len(game.robots) == len(scenario.robots) and promised(game, margins):
            game = at_the_edge(game, margins, seed)
            if cdist(game.starts[:team], game.starts[team:]).min() > 1.5 * game.capture_radii[0]:
                yield game


def promised(game, margins):
    state = Referee(game, margins).observe(0.0, *np.split(game.starts, [len(game.defenders)]))
    return make_allocator("mdea", game, margins)(state).guaranteed


def played(scenarios, attack):
    """Each game's result, its least gap between two bodies, and that to a wall."""
    results = []
    with bridged(scenarios) as (folder, bridge):

        def start_when_ready():
            return ["start"] if (folder / f"ready_{len(results)}").exists() else []

        wiring = str(folder / "wiring.yaml")
        options = GraphOptions("external", attack, params_file=wiring, games=len(scenarios))
        last = run_graph(
            folder / "game_0.json",
            options,
            log=lambda line: os.environ.get("VERBOSE") and print(line),
            requests=start_when_ready,
            between_games=results.append,
        )
        bridge.terminate()
        bridge.wait()
        truths = (json.loads((folder / f"truth_{k}.json").read_text()) for k in count())
        return [(result, *gaps) for result, gaps in zip([*results, last], truths, strict=False)]


def main(kind, games):
    models = calibrated(kind)
    print(models, flush=True)
    starts = edge_games(arena(kind, models), 0)
    for attack in ATTACKS:
        for result, apart, inside in played(list(islice(starts, games // len(ATTACKS))), attack):
            print(
                f"{attack}: promised {result.guaranteed_at_start}, kept {result.promise_kept}, "
                f"withdrawn {len(result.withdrawn)}, faults {len(result.faults)}, captured "
                f"{len(result.captured)}, {result.duration:.1f} s, gaps {apart:.3f} {inside:.3f} m",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
