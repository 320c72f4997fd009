"""Opening a simulator by its name. Each is one class behind `ra_sim.interface.Simulator`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ra_core.errors import InputError
from ra_gazebo.install import GAZEBOS
from ra_sim.interface import Observation, Simulator, no_commands

if TYPE_CHECKING:
    from ra_core.scenario import Scenario

__all__ = ["GAZEBOS", "SIMULATORS", "Observation", "Simulator", "no_commands", "open_simulator"]

SIMULATORS = ("embedded", *GAZEBOS)


def open_simulator(name: str, scenario: Scenario, **options: Any) -> Simulator:
    """Start one of `SIMULATORS` with the scenario's robots at rest at their starts.

    The options go to the simulator's class. Use `contextlib.closing` to be sure that it ends.
    `embedded` takes those of `DisturbedSimulator`, and is exact without `noise` or `wind`.

    Raises:
        InputError: No simulator has this name.
    """
    if name == "embedded":
        from ra_sim.embedded import DisturbedSimulator, EmbeddedSimulator

        if options.get("noise") or options.get("wind"):
            return DisturbedSimulator(scenario, **{"noise": False, **options})
        return EmbeddedSimulator(scenario)
    if name in GAZEBOS:
        from ra_sim.gazebo import GazeboSimulator

        return GazeboSimulator(scenario, gazebo=name, **options)
    raise InputError(f"unknown simulator {name!r}: choose from {', '.join(SIMULATORS)}")
