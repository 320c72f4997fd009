"""A recorded game in this process, without ROS: the counterpart of `ra_bringup.graph`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ra_core.game import IdealWorld, World, play
from ra_core.rules.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario.state import Frame, Outcome
from ra_viz.recording import Recorder

Progress = Callable[[float, Sequence[Outcome]], None]


def run_in_process(
    scenario: Scenario,
    folder: Path,
    progress: Progress,
    *,
    sim: str,
    gui: bool,
    noise: bool = False,
    wind: float = 0.0,
    **strategies: Any,
) -> Result:
    """Play a game, record it in `folder`, and tell `progress` the time and the score at each tick.

    Args:
        sim: `ideal`, or one of `ra_sim.simulator.SIMULATORS`.
        gui: Whether to open Gazebo's window.
        noise, wind: Of the embedded simulator, by the `seed`.
        strategies: The `attack`, `allocator`, `defence` and `seed` of `ra_core.play`.
    """
    faults = {"noise": noise, "wind": wind, "seed": strategies.get("seed", 0)}
    options = faults if noise or wind else {"gui": True} if gui else {}
    with (
        _open_world(scenario, sim, options) as world,
        Recorder(folder, scenario, world.margins, aside=True) as record,
    ):

        def observe(frame: Frame) -> None:
            record(frame)
            progress(frame.state.time, frame.outcomes)

        return play(scenario, world=world, observe=observe, **strategies)


@contextmanager
def _open_world(scenario: Scenario, sim: str, options: dict[str, Any]) -> Iterator[World]:
    if sim == "ideal":
        yield IdealWorld(scenario)
        return

    from ra_lab.robot_game import RobotWorld
    from ra_sim.simulator import open_simulator

    with closing(open_simulator(sim, scenario, **options)) as simulator:
        yield RobotWorld(scenario, simulator)
