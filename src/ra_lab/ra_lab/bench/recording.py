"""What it costs to record a game that runs as fast as it can."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial

from ra_core import Result, Scenario, play
from ra_lab.bench.comparison import Comparison, require_agreement, timed
from ra_lab.robot_game import RobotWorld
from ra_sim.simulator import open_simulator
from ra_viz.recording import Recorder

_QUICK_SECONDS = 0.2


def compare_recording(scenarios: Iterable[Scenario], quick: bool) -> Iterator[Comparison]:
    """As `ra run` records, on the embedded simulator. Opening and closing the bag count too."""
    for whole in scenarios:
        scenario = replace(whole, time_limit=_QUICK_SECONDS) if quick else whole
        plain, expected = timed(partial(_play, scenario, recorded=False), 1 if quick else 3)
        recorded, result = timed(partial(_play, scenario, recorded=True), 1 if quick else 3)
        work = f"{scenario.name}, unpaced and recorded"
        require_agreement(result.outcomes == expected.outcomes, work)
        yield Comparison(work, "the same game unrecorded", recorded, plain, 1 / 1.3)


def _play(scenario: Scenario, recorded: bool) -> Result:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(open_simulator("embedded", scenario)) as simulator,
    ):
        world = RobotWorld(scenario, simulator)
        recorder = Recorder(folder, scenario, world.margins, aside=True) if recorded else None
        with recorder or nullcontext() as record:
            return play(scenario, world=world, observe=record)
