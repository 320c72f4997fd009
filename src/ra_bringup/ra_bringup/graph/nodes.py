"""The one list of nodes, which the launch files and `ra run --ros` both start."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ra_core.errors import InputError
from ra_gazebo.install import GAZEBOS

if TYPE_CHECKING:
    from ra_core.scenario import Scenario

SIMULATORS = ("embedded", *GAZEBOS, "external")
# As the attack: no node commands the attackers, and users drive them through their `cmd_vel`.
EXTERNAL = "external"
NO_RVIZ = "rviz2 is not on the PATH: the markers are published, but nothing shows them"

_MODULES = {
    "simulator": "ra_sim.node",
    "referee": "ra_referee_node.node",
    "allocator": "ra_allocator_node.node",
    "coordinators": "ra_coordinator_node.node",
    "defence": "ra_coordinator_node.defence_node",
    "attackers": "ra_attacker_node.node",
    "safety": "ra_cbf_safety.node",
    "deadman": "ra_cbf_safety.deadman_node",
    "markers": "ra_viz.marker_node",
    "recorder": "ra_viz.recorder_node",
}


def _option(default: Any, description: str) -> Any:
    return field(default=default, metadata={"description": description})


@dataclass(frozen=True)
class GraphOptions:
    """How to play a scenario. Each field but `network` is also a launch argument.

    Raises:
        InputError: A value is out of range, or two do not go together.
    """

    sim: str = _option("embedded", "embedded, harmonic, classic, gazebo for either, or external.")
    attack: str = _option("optimal", "A name, module:object, or external to drive them yourself.")
    allocator: str = _option("mdea", "mdea, exact, guard, or module:object.")
    defence: str = _option("", "A whole defence as module:object, in place of ours.")
    seed: int = _option(0, "Of the attack's random choices, and of noise and wind.")
    lockstep: bool = _option(True, "Whether the simulator waits for each tick's commands.")
    speed: float = _option(0.0, "Game seconds per wall second at most; 0 for no limit.")
    gui: bool = _option(False, "Whether to open Gazebo's window.")
    rviz: bool = _option(False, "Whether to publish markers and open RViz.")
    namespace: str = _option("", "Of all nodes and topics, to keep two games apart.")
    params_file: str = _option("", "A ROS parameter file for all nodes; it has the last word.")
    out: str = _option("", "A folder for the recording; empty for none.")
    network: bool = _option(False, "Whether to reach beyond this host.")
    noise: bool = _option(False, "Whether to add each model's noise, latency and slow reports.")
    wind: float = _option(0.0, "The typical speed of gusts, in m/s.")
    hold: bool = _option(False, "Whether the first game waits for the service referee/start.")
    games: int = _option(1, "How many to play; 0 for any number. Each after the first is held.")

    def __post_init__(self) -> None:
        if self.sim not in SIMULATORS:
            raise InputError(f"the graph's sim is one of {', '.join(SIMULATORS)}, not {self.sim!r}")
        if not re.fullmatch(r"/?|/?[A-Za-z]\w*(/[A-Za-z]\w*)*", self.namespace, re.ASCII):
            raise InputError(
                f"namespace {self.namespace!r} must begin with a letter and hold only letters, "
                "digits and underscores"
            )
        if not 0 <= self.speed < math.inf:
            raise InputError(f"speed must be 0 or more, not {self.speed}")
        if self.games < 0:
            raise InputError(f"games must be 0 or more, not {self.games}")
        if self.gui and self.sim not in GAZEBOS:
            raise InputError(
                "gui opens Gazebo's window, so the simulator must be gazebo, harmonic or classic"
            )
        if (self.noise or self.wind) and self.sim != "embedded":
            raise InputError("noise and wind are the embedded simulator's, so sim must be embedded")
        if self.params_file and not Path(self.params_file).is_file():
            raise InputError(f"{self.params_file}: no such parameter file")


@dataclass(frozen=True)
class NodeSpec:
    """One process: `ros2 run PACKAGE EXECUTABLE`, which is also `python -m MODULE`."""

    name: str
    executable: str
    module: str
    parameters: dict[str, Any]

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]


def list_nodes(
    scenario: Path, options: GraphOptions, result_file: Path | None = None, gazebo_socket: str = ""
) -> list[NodeSpec]:
    """The processes of a game: as many for a thousand robots as for two. The referee is last."""
    simulated, scripted = options.sim != EXTERNAL, options.attack != EXTERNAL
    # Neither a real robot nor a person at the keys can be made to wait.
    lockstep = options.lockstep and simulated and scripted
    common = {"scenario": str(scenario.resolve()), "lockstep": lockstep}
    teams = ["defenders", "attackers"] if scripted else ["defenders"]
    # These two are left unset unless they are true, since they would win over a driver's preset.
    stamps: dict[str, Any] = {"stamped": True} if lockstep else {}
    hold: dict[str, Any] = {"hold": True} if options.hold else {}
    # Our own simulators cannot be miswired, and a slow machine must not pass for that.
    filters = stamps | ({"check_motion": False} if simulated else {})
    faults: dict[str, Any] = {"noise": options.noise, "wind": options.wind, "seed": options.seed}
    nodes = []

    def add(name: str, executable: str = "", **parameters: Any) -> None:
        executable = executable or name
        nodes.append(NodeSpec(name, executable, _MODULES[executable], common | parameters))

    if simulated:
        add(
            "simulator",
            sim=options.sim,
            speed=float(options.speed or options.rviz),
            gui=options.gui and not gazebo_socket,
            socket=gazebo_socket,
            teams=teams,
            **(faults if options.noise or options.wind else {}),
            **stamps,
        )
    else:
        add("deadman", guard=teams)
    if options.defence:
        add("defence", defence=options.defence, allocator=options.allocator)
    else:
        add("allocator", allocator=options.allocator)
        add("coordinators")
    add("defender_safety", "safety", team="defenders", **filters)
    if scripted:
        add("attackers", attack=options.attack, seed=options.seed)
        add("attacker_safety", "safety", team="attackers", **filters)
    if options.rviz:
        add("markers")
    if options.out:
        add("recorder", folder=str(Path(options.out).resolve()))
    add(
        "referee",
        wait_for=[node.name for node in nodes],
        result_file=str(result_file or ""),
        games=options.games,
        **hold,
        **({"time_source": "odometry"} if simulated else {}),
    )
    return nodes


def rviz_arguments(scenario: Scenario, options: GraphOptions, folder: Path) -> list[str]:
    """Write the scenario's RViz config into the folder, and return what follows `rviz2`."""
    from ra_viz.rviz import write_config

    arguments = ["-d", str(write_config(scenario, folder)), "--ros-args"]
    arguments += ["-r", f"__ns:=/{options.namespace.strip('/')}"]
    if options.sim != EXTERNAL:
        arguments += ["-p", "use_sim_time:=true", "-r", "/clock:=clock"]
    return arguments
