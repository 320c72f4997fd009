"""Games to draw: two plain ones, and one for each way in which a game can be awkward."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from ra_core import Assignment, Scenario, play
from ra_core.scenario.duties import Fence, Gate
from ra_viz.recording import Recorder


def box(low, high):
    return {"box": {"min": low, "max": high}}


def game(domain, target, defenders, attackers, radius=0.4, speed=1.0, **more):
    def robot(name, position, **own):
        return {"name": name, "position": list(map(float, position)), **own}

    return {
        "version": 1,
        "domain": domain,
        "target": target,
        "defenders": [
            robot(f"d{i + 1}", at, max_speed=speed * (1 + 0.3 * (i % 2)), capture_radius=radius)
            for i, at in enumerate(defenders)
        ],
        "attackers": [robot(f"a{j + 1}", at, max_speed=speed) for j, at in enumerate(attackers)],
        **more,
    }


def hall(scale=1.0, shift=(0, 0), speed=1.0):
    """Two attackers are captured, and the third, which starts behind the defenders, arrives."""

    def at(*points):
        return (scale * np.array(points) + shift).tolist()

    domain, target = box(*at((-3, -3), (3, 3))), box(*at((-1, 2.4), (1, 3)))
    defenders, attackers = at((-1, 0.5), (1, 0)), at((-2, -2), (1.5, -2.5), (2.4, 2.6))
    return game(domain, target, defenders, attackers, 0.4 * scale, speed)


def named(*names):
    scenario = hall() | {"name": names[0]}
    for robot, name in zip(scenario["defenders"] + scenario["attackers"], names, strict=True):
        robot["name"] = name
    return scenario


def swarm(count):
    starts = np.random.default_rng(0).uniform([-5, 0], [5, 4], (2, count, 2))
    edge = box([-5, 5], [5, 5])
    return game(box([-5, -5], [5, 5]), edge, starts[0], starts[1] - [0, 5], 0.05, time_limit=3)


SQUARE, CUBE = box([-3, -3], [3, 3]), box([-3, -3, 0], [3, 3, 4])
GUARDS, RAIDERS = [(1, 1, 2), (-1, 0, 1)], [(2, -2, 2), (-2, -1.5, 2.5)]
DISC, BALL = ({"ball": {"center": at, "radius": 3.5}} for at in ([0, 0], [0, 0, 2]))
ELL = [[-3, -3], [3, -3], [3, 3], [0, 3], [0, 1], [-3, 1]]
HOLE = [[-2, -1], [-1, -1], [-1, 0], [-2, 0]]
ARCH = [[1, 2], [1.4, 2], [1.4, 2.4], [2.1, 2.4], [2.1, 2], [2.5, 2], [2.5, 2.8], [1, 2.8]]
DOTS = [box([-3, 0.4], [-3, 0.9]), {"ball": {"center": [2.6, 0], "radius": 0}}]
WALLED = {
    "rooms": game(
        {"polygon": {"vertices": ELL, "holes": [HOLE]}},
        {"union": [{"polygon": {"vertices": ARCH}}, box([2.3, 2.5], [2.9, 2.9]), DOTS[0]]},
        [(1.6, 0.7), (-2.5, 0.2)],
        [(-0.5, -2.5), (2.4, -2.4)],
        obstacles=[
            box([0.5, -1], [3, -1]),
            box([0.4, -3], [0.5, -1.8]),
            {"ball": {"center": [0.6, 0.2], "radius": 0.4}},
        ],
    ),
    "town": game(
        CUBE,
        {"polygon": {"vertices": ARCH, "z": [0, 1.5]}},
        GUARDS[:1],
        RAIDERS,
        obstacles=[
            box([-1, -1, 0], [0.5, 0, 3]),
            {"polygon": {"vertices": HOLE, "z": [0, 1.2]}},
            {"cylinder": {"center": [2, -0.7], "radius": 0.5, "z": [0, 2.6]}},
        ],
        time_limit=1,
    ),
    "cell": game(
        SQUARE,
        DOTS[1],
        [(1, 1)],
        [(-2, 0), (1, -2)],
        obstacles=[box([-1, -3], [-0.8, 3])],
        time_limit=1,
    ),
}
GAMES = {
    **WALLED,
    "hall": hall(),
    "sky": game(
        CUBE, {"cylinder": {"center": [0, 2], "radius": 0.7, "z": [0, 3]}}, GUARDS, RAIDERS
    ),
    "utm": hall(shift=(500_123.4, 5_400_567.8)),
    "10 cm": hall(scale=1 / 60),
    "10 km": hall(scale=10_000 / 6, speed=20),
    "no defenders": game(SQUARE, box([-1, 3], [1, 3]), [], [(0, 1)]),
    "no attackers": game(SQUARE, {"ball": {"center": [0, 2], "radius": 0}}, [(0, 0)], []),
    "nobody": game(CUBE, box([0, 0, 1], [0, 0, 3]), [], []),
    "point in a ball": game(BALL, {"ball": {"center": [0, 2, 2], "radius": 0}}, GUARDS, RAIDERS),
    "face": game(CUBE, box([-2, 3, 1], [2, 3, 3]), GUARDS, RAIDERS),
    "lens": game(
        {"intersection": [DISC, {"polytope": {"vertices": [[-5, -2], [5, -2], [0, 7]]}}]},
        {"ellipsoid": {"center": [0, 2.5], "radii": [0.8, 0.3]}},
        [(0, 1)],
        [(0, -2), (0.1, 1.1), (0, 2.5)],
    ),
    "outrun": hall() | {"attackers": [{"name": "a1", "position": [0, -2], "max_speed": 2}]},
    "names": named("</script><b>&", "<img src=x onerror=alert(1)>", "$\\x{{data}}$", "Süd", "<!--"),
    "swarm": swarm(60),
}


@pytest.fixture(params=GAMES)
def any_game(request):
    """The name of each game in turn."""
    return request.param


@pytest.fixture(params=[name for name in GAMES if name not in WALLED])
def open_game(request):
    return request.param


@pytest.fixture(scope="session")
def scenario_of():
    return cache(lambda name: Scenario.from_dict(GAMES[name] if name in GAMES else swarm(name)))


@pytest.fixture(scope="session")
def frames_of(scenario_of):
    @cache
    def frames(name):
        seen = []
        play(scenario_of(name), observe=seen.append)
        return seen

    return frames


@pytest.fixture(scope="session")
def run_of(scenario_of, frames_of, tmp_path_factory):
    """A folder with the game's recording."""

    @cache
    def run(name):
        folder = tmp_path_factory.mktemp("run")
        with Recorder(folder, scenario_of(name)) as record:
            for frame in frames_of(name):
                record(frame)
        return folder

    return run


@pytest.fixture(scope="session")
def fenced(scenario_of, frames_of, tmp_path_factory):
    """A folder with a made-up recording: a fence closes beside a gate, and then shuts all out."""
    folder, (start, *_) = tmp_path_factory.mktemp("fenced"), frames_of("hall")
    fence = Fence({0: (-1.0, 1.0)}, (0, 1), np.array([[[-3.0, 1], [0, 1]]]), closed=False)
    gate = Gate(*np.linspace([(0, 1), (0.4, 1)], [(3, 1), (2.6, 1)], 9, axis=1), slack=0.1)
    shut = replace(fence, locked_out=(0, 1, 2), closed=True)
    assignments = [
        Assignment(np.array([-1, 2]), {2: (1,)}, shut_out=(0, 1), fence=fence, gates={1: gate}),
        Assignment(np.array([-1, -1]), shut_out=(0, 1, 2), fence=shut),
    ]
    with Recorder(folder, scenario_of("hall")) as record:
        for time, assignment in enumerate(assignments):
            state, decision = replace(start.state, time=time), start.decision
            record(replace(start, state=state, decision=replace(decision, assignment=assignment)))
    return folder


@pytest.fixture(scope="session")
def slack():
    """By the paper's definition, how far points (K, n) lie inside an SRS: zero on its boundary."""

    def inside(scenario, state, attacker, coalition, points):
        travel = np.linalg.norm(points - state.attackers[attacker], axis=1)
        slacks = [scenario.domain.depth(points)]
        for member in coalition:
            defender = scenario.defenders[member]
            ratio = defender.max_speed / scenario.attackers[attacker].max_speed
            distance = np.linalg.norm(points - state.defenders[member], axis=1)
            slacks.append(distance - defender.capture_radius - ratio * travel)
        return np.min(slacks, axis=0)

    return inside
