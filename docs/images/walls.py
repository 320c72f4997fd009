"""Measures the figures of walls.md, and draws its picture. It takes some twenty minutes.

The comparison needs `pip install hj-reachability`. Its answers are also kept for the tests.
"""

import time
from pathlib import Path

import hj_reachability as hj
import jax.numpy as jnp
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Rectangle
from scipy.interpolate import RegularGridInterpolator

from ra_core import analyze
from ra_core.game import warm_up
from ra_lab.rooms import MARAG, ROOMS, duels, tightness, with_teams
from ra_viz import palette

HERE = Path(__file__).parent
RATIO, RADIUS, HORIZON, NODES, STARTS = 1.5, 0.1, 3.0, 41, 300
CELL = 2 / (NODES - 1)
DEFENDERS = (-0.5, -0.7), (-0.8, 0.6), (0.5, -0.85)


class Duel(hj.ControlAndDisturbanceAffineDynamics):
    """The state is the attacker's place and then the defender's."""

    def __init__(self):
        origin = jnp.zeros(2)
        super().__init__("min", "max", hj.sets.Ball(origin, 1.0), hj.sets.Ball(origin, RATIO))

    def open_loop_dynamics(self, state, time):
        return jnp.zeros(4)

    def control_jacobian(self, state, time):
        return jnp.eye(4)[:, :2]

    def disturbance_jacobian(self, state, time):
        return jnp.eye(4)[:, 2:]


def outside(box, points):
    """The signed distance. A box that touches the grid's edge goes on beyond it."""
    low, high = np.where(np.array(box.min) <= -1, -2.0, box.min), np.array(box.max)
    beyond = jnp.maximum(low - points, points - high)
    return jnp.linalg.norm(beyond.clip(0), axis=-1) + jnp.minimum(beyond.max(axis=-1), 0)


def hamilton_jacobi():
    """A function of attacker and defender (K, 4) that is positive where the defender wins."""
    box = hj.sets.Box(-np.ones(4), np.ones(4))
    grid = hj.Grid.from_lattice_parameters_and_boundary_conditions(box, (NODES,) * 4)
    attacker, defender = grid.states[..., :2], grid.states[..., 2:]
    theirs, ours = (
        jnp.minimum(*(outside(wall, robot) for wall in MARAG.obstacles))
        for robot in (attacker, defender)
    )
    reach = jnp.minimum(outside(MARAG.target, attacker), ours)
    avoid = jnp.maximum(RADIUS - jnp.linalg.norm(attacker - defender, axis=-1), -theirs)
    settings = hj.SolverSettings.with_accuracy(
        "medium", value_postprocessor=lambda _, v: jnp.maximum(jnp.minimum(v, reach), avoid)
    )
    start = jnp.maximum(reach, avoid)
    values = np.asarray(hj.step(settings, Duel(), grid, 0.0, start, -HORIZON, progress_bar=False))
    return RegularGridInterpolator([np.linspace(-1, 1, NODES)] * 4, values)


def draw(value):
    figure, panels = plt.subplots(1, len(DEFENDERS), figsize=(11, 4.1), layout="constrained")
    ticks = np.linspace(-0.995, 0.995, 70)
    places = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    free = MARAG.arena.contains(places)
    for axes, defender in zip(panels, DEFENDERS, strict=True):
        promised = np.ones(len(places))
        promised[free] = [
            analyze(with_teams(MARAG, [defender], [place], RATIO, RADIUS)).guaranteed
            for place in places[free]
        ]
        theirs = value(np.column_stack([places, np.tile(defender, (len(places), 1))]))
        shape = len(ticks), len(ticks)
        axes.contourf(
            ticks, ticks, promised.reshape(shape), [0.5, 2], colors=[palette.STOPPED_TINT]
        )
        theirs = np.ma.array(theirs, mask=~free).reshape(shape)
        axes.contour(ticks, ticks, theirs, [0], colors=palette.ATTACKER)
        for box, colour in [
            *((wall, palette.WALL) for wall in MARAG.obstacles),
            (MARAG.target, palette.TARGET),
        ]:
            axes.add_patch(Rectangle(box.min, *np.subtract(box.max, box.min), color=colour))
        axes.add_patch(Circle(defender, RADIUS, color=palette.DEFENDER))
        axes.set(aspect="equal", xticks=[], yticks=[], xlim=(-1, 1), ylim=(-1, 1))
    keys = [
        Patch(color=palette.DEFENDER, label="defender"),
        Patch(color=palette.TARGET, label="target"),
        Patch(color=palette.STOPPED_TINT, label="attackers that we promise to stop"),
        Line2D([], [], color=palette.ATTACKER, label="Hamilton-Jacobi's barrier"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(HERE / "walls.png", dpi=110)


def compare():
    warm_up(ROOMS["pillars"])
    games, began = list(duels(MARAG, STARTS, 1, RATIO, RADIUS)), time.process_time()
    promised = np.array([analyze(game).guaranteed for game in games], bool)
    ours, began = time.process_time() - began, time.process_time()
    value = hamilton_jacobi()
    theirs = time.process_time() - began
    states = np.array([game.starts[::-1].ravel() for game in games])
    values = value(states)
    print(f"{ours:.2f} s against {theirs:.0f} s of CPU time, with cells of {CELL}")
    print(f"it wins {(values > 0).sum()}, and we promise {promised[values > 0].sum()} of those")
    print(f"its values where we promise and it loses: {values[promised & (values <= 0)].round(3)}")
    kept = HERE.parents[1] / "tests/walls/marag_by_hamilton_jacobi.csv"
    header = "Written by docs/images/walls.py: attacker, defender, and hj_reachability's value."
    np.savetxt(kept, np.column_stack([states, values]), "%.4f", ",", header=header)
    draw(value)


if __name__ == "__main__":
    print("MARAG", *(tightness(duels(MARAG, STARTS, team, RATIO, RADIUS)) for team in (1, 3)))
    for name, room in ROOMS.items():
        print(name, *(tightness(duels(room, STARTS, team)) for team in (1, 3)), flush=True)
    compare()
