"""The graph's own figures: latency, rates and real-time factor, free-running on this machine."""

import json
import math
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from ra_bringup.bundled import scenario_path
from ra_bringup.graph.nodes import GraphOptions, NodeSpec
from ra_bringup.graph.run import run_graph
from ra_core.errors import RunError
from ra_core.geometry.shapes import Box
from ra_core.scenario import Robot, Scenario, load_scenario
from ra_core.scenario.models import TICK, TURTLEBOT3_BURGER
from ra_lab.families import random_scenario

TEAM_SIZES = (10, 25, 35, 50, 75, 100, 150, 200)
# A rate holds if it is no more than this share short.
_SHORTFALL = 0.02
# Game seconds. A report covers the second before it, which must lie wholly inside the game.
_FIRST_REPORT = 1.5


@dataclass(frozen=True)
class GraphFigures:
    """One free-running game on the embedded simulator. Rates are per wall second.

    Attributes:
        median: From a tick's odometry going out to its last command coming in, in ticks.
        p99: The 99th percentile of the same.
        command_rate: Of ticks that the slower team answered from that very tick's targets.
    """

    game: str
    median: float
    p99: float
    real_time_factor: float
    command_rate: float
    allocation_rate: float

    @property
    def holds(self) -> bool:
        """Whether the game kept real time, 50 Hz and 10 Hz."""
        shares = self.real_time_factor, self.command_rate * TICK, self.allocation_rate / 10
        return min(shares) >= 1 - _SHORTFALL


def measure_graph(quick: bool = False) -> Iterator[GraphFigures]:
    """Both bundled games and a siege, then ever larger teams until two in a row do not hold.

    With `quick`, a few seconds of `indoor` only.
    """
    if quick:
        yield measure(replace(load_scenario(scenario_path("indoor")), time_limit=4.0))
        return
    for name in ("indoor", "outdoor"):
        yield measure(load_scenario(scenario_path(name)))
    yield measure(siege(), "guard")
    held = True
    for size in TEAM_SIZES:
        yield (figures := measure(ranks(size)))
        if not (held or figures.holds):
            return
        held = figures.holds


def ranks(size: int, time_limit: float = 15.0) -> Scenario:
    """`size` Burgers a side in a hall: a line of defenders, and a ragged line of attackers."""
    width = 1.0 * size

    def burger(name: str, x: float, y: float, heading: float, radius: float = 0.0) -> Robot:
        return Robot(name, (x, y), 0.22, radius, TURTLEBOT3_BURGER, heading)

    return Scenario(
        domain=Box((-1, 0), (width, 10)),
        target=Box((0, 9.4), (width - 1, 10)),
        defenders=tuple(burger(f"d{i}", i, 8.0, -math.pi / 2, 0.6) for i in range(size)),
        attackers=tuple(
            burger(f"a{i}", i + 0.2 * math.cos(i), 2 + 1.5 * math.sin(2.4 * i), math.pi / 2)
            for i in range(size)
        ),
        name=f"{size} v {size}",
        time_limit=time_limit,
    )


def siege(defenders: int = 40, attackers: int = 50) -> Scenario:
    """Points round the unit disc, slow enough for the game to outlast the first reports."""
    drawn = random_scenario("disc", defenders, attackers, seed=0)
    ours, theirs = (
        tuple(replace(robot, max_speed=0.1) for robot in team)
        for team in (drawn.defenders, drawn.attackers)
    )
    name = f"guard {defenders} v {attackers}"
    return replace(drawn, defenders=ours, attackers=theirs, name=name, time_limit=15.0)


def measure(scenario: Scenario, allocator: str = "mdea") -> GraphFigures:
    """Play the scenario free-running, and read the figures off `/diagnostics`.

    Raises:
        RunError: The game failed, or was too short to measure.
    """
    with tempfile.TemporaryDirectory(prefix="ra-bench-") as scratch:
        path, parameters, file = (Path(scratch, name) for name in ("s.json", "p.yaml", "f.json"))
        path.write_text(json.dumps(scenario.to_dict()))
        # A stamp tells which tick a command answers.
        parameters.write_text("/**: {ros__parameters: {stamped: true}}")
        settings = {"scenario": str(path), "file": str(file)}
        meter = NodeSpec("meter", "meter", "ra_bringup.graph.meter_node", settings)
        options = GraphOptions(allocator=allocator, lockstep=False, params_file=str(parameters))
        run_graph(path, options, log=lambda line: None, extra_nodes=[meter])
        reports = [each for each in json.loads(file.read_text()) if each["time"] > _FIRST_REPORT]

    def series(node: str, figure: str) -> list[float]:
        values = [report.get(figure, 0.0) for report in reports if report["node"] == node]
        if not values:
            raise RunError(f"{scenario.name} ended before the {node} node had reported")
        return values

    def rate(node: str, event: str) -> float:
        return fmean(series(node, f"{event} rate (Hz)"))

    def latency(statistic: str) -> float:
        return series("simulator", f"odometry to command time, {statistic} (ms)")[-1] / 1e3 / TICK

    filters = "defender_safety", "attacker_safety"
    return GraphFigures(
        game=scenario.name,
        median=latency("median"),
        p99=latency("99th percentile"),
        real_time_factor=rate("simulator", "step") * TICK,
        command_rate=min(rate(node, "filter") - rate(node, "late targets") for node in filters),
        allocation_rate=rate("allocator", "allocation"),
    )
