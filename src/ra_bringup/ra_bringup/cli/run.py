"""`ra run`: play one game, and keep its result, recording and replay."""

from __future__ import annotations

import shlex
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ra_bringup.cli.help_page import OUTPUT, STRATEGIES, option
from ra_bringup.cli.options import (
    ALLOCATORS,
    AttackOption,
    JsonOption,
    ScenarioArgument,
    load,
    warned,
)
from ra_bringup.cli.terminal import print_json, progress_bar, remark, stdout_reserved
from ra_bringup.cli.words import describe_margins, describe_result, early_arrivals, short_radii
from ra_core.errors import InputError

if TYPE_CHECKING:
    from ra_bringup.in_process import Progress
    from ra_core.rules.result import Result
    from ra_core.scenario import Scenario
    from ra_core.scenario.state import Outcome

INTERRUPTED = 130
_SIMULATOR = "Simulator"


class Sim(str, Enum):
    IDEAL = "ideal"
    EMBEDDED = "embedded"
    GAZEBO = "gazebo"
    HARMONIC = "harmonic"
    CLASSIC = "classic"
    EXTERNAL = "external"


def _ros_option(flag: str, text: str, **settings: Any) -> Any:
    return option("On a ROS 2 graph", text, flag, **settings)


def command(
    scenario: ScenarioArgument,
    sim: Annotated[
        Sim,
        option(
            _SIMULATOR,
            "ideal (the paper's points), embedded (robots' dynamics), harmonic, classic, "
            "gazebo (whichever of those two is installed), or external "
            "(real robots or another simulator; implies --ros).",
            metavar="NAME",
            case_sensitive=False,
        ),
    ] = Sim.EMBEDDED,
    attack: AttackOption = "optimal",
    allocator: Annotated[
        str | None, option(STRATEGIES, f"{ALLOCATORS} Default: mdea.", metavar="NAME")
    ] = None,
    defence: Annotated[
        str | None, option(STRATEGIES, "A whole defence of your own.", metavar="MODULE:OBJECT")
    ] = None,
    seed: Annotated[
        int, option(STRATEGIES, "For random attacks, noise and wind.", metavar="N", min=0)
    ] = 0,
    out: Annotated[
        Path | None,
        option(OUTPUT, "The output folder. By default, a new one in runs/.", metavar="DIR"),
    ] = None,
    gui: Annotated[bool, option(_SIMULATOR, "Open Gazebo's window.", "--gui")] = False,
    noise: Annotated[
        bool, option(_SIMULATOR, "Add each model's noise, latency and slow reports.", "--noise")
    ] = False,
    wind: Annotated[
        float, option(_SIMULATOR, "Add gusts of this typical speed.", metavar="M/S", min=0, max=30)
    ] = 0.0,
    as_json: JsonOption = False,
    ros: Annotated[bool, _ros_option("--ros", "Play with each node in a process.")] = False,
    rviz: Annotated[bool, _ros_option("--rviz", "Open RViz.")] = False,
    free_running: Annotated[
        bool, _ros_option("--free-running", "Run in real time, and wait for no node.")
    ] = False,
    namespace: Annotated[
        str, _ros_option("--namespace", "For all nodes and topics.", metavar="NAME")
    ] = "",
    params_file: Annotated[
        Path | None,
        _ros_option(
            "--params-file", "ROS parameters.", metavar="FILE", exists=True, dir_okay=False
        ),
    ] = None,
    network: Annotated[bool, _ros_option("--network", "Let DDS leave this host.")] = False,
    hold: Annotated[bool, _ros_option("--hold", "Start only when the operator says.")] = False,
    games: Annotated[
        int, _ros_option("--games", "How many to play; 0 for any number.", metavar="N", min=0)
    ] = 1,
) -> None:
    """Play a game, and keep its result, recording and replay."""
    ros = ros or sim is Sim.EXTERNAL
    if not ros and (rviz or free_running or namespace or params_file or network):
        raise InputError(
            "--rviz, --free-running, --namespace, --params-file and --network need --ros"
        )
    if not ros and (hold or games != 1):
        raise InputError("--hold and --games need --ros")
    if gui and sim not in (Sim.GAZEBO, Sim.HARMONIC, Sim.CLASSIC):
        raise InputError(
            "--gui opens Gazebo's window, so it needs --sim gazebo, harmonic or classic"
        )
    if (noise or wind) and sim is not Sim.EMBEDDED:
        raise InputError("--noise and --wind are the embedded simulator's: leave out --sim")
    if ros and sim is Sim.IDEAL:
        raise InputError("the ideal game has no robots to put on a ROS graph: leave out --ros")
    game = load(scenario)
    with stdout_reserved():
        game = warned(game, _ignored_allocator(allocator, defence))
    game = _with_margins_explained(game, sim)

    from ra_bringup.run_folder import run_folder, save_result
    from ra_viz.replay import write_replay

    options: dict[str, Any] = {
        "sim": sim.value,
        "gui": gui,
        "attack": attack,
        "allocator": "mdea" if allocator is None else allocator,
        "seed": seed,
        "noise": noise,
        "wind": wind,
        **({"defence": defence} if defence else {}),
    }
    with run_folder(game, out, label=Path(scenario).stem) as folder:
        with _interruptible(folder), stdout_reserved(), _scoreboard(game) as show:
            if ros:
                result = _run_on_graph(
                    folder,
                    show,
                    rviz=rviz,
                    lockstep=not free_running,
                    namespace=namespace,
                    params_file=str(params_file or ""),
                    network=network,
                    hold=hold,
                    games=games,
                    **options,
                )
            else:
                from ra_bringup.in_process import run_in_process

                result = run_in_process(game, folder, show, **options)
        result = _with_warnings_of(game, result)
        save_result(folder, result)

    if as_json:
        print_json(result.to_dict())
    else:
        print(f"\n{describe_result(result)}\n", flush=True)
    remark(f"Watch it in a browser: {write_replay(folder)}")
    if result.faults:
        raise typer.Exit(1)


def _ignored_allocator(allocator: str | None, defence: str | None) -> Iterator[str]:
    from ra_core.rules.plugins import takes

    if allocator and defence and not takes("defence", defence, "allocator"):
        yield f"--allocator {allocator} is ignored: the defence {defence} takes no `allocator`"


def _with_margins_explained(scenario: Scenario, sim: Sim) -> Scenario:
    from ra_core.rules.robot_margins import robot_margins
    from ra_core.rules.world import IdealWorld

    dynamic = sim is not Sim.IDEAL
    margins = robot_margins(scenario) if dynamic else IdealWorld(scenario).margins
    scenario = warned(scenario, short_radii(scenario, margins, dynamic))
    for note in early_arrivals(scenario, margins):
        remark(f"note: {note}")
    if dynamic and any(describe_margins(scenario, margins)):
        remark("note: `--sim ideal` plays the paper's game, without robots' latency and dynamics.")
    return scenario


def _with_warnings_of(scenario: Scenario, result: Result) -> Result:
    """A graph plays the run folder's copy, whose warnings do not point into the user's file."""
    return replace(result, scenario=replace(result.scenario, warnings=scenario.warnings))


def _run_on_graph(folder: Path, show: Progress, **options: Any) -> Result:
    from ra_bringup.graph import GraphOptions, run_graph
    from ra_bringup.graph.keys import keyboard
    from ra_bringup.run_folder import SCENARIO_FILE

    graph = GraphOptions(out=str(folder), **options)
    operated = graph.sim == Sim.EXTERNAL or graph.hold or graph.games != 1
    with keyboard(remark, wanted=operated) as requests:
        return run_graph(
            folder / SCENARIO_FILE,
            graph,
            progress=lambda so_far: show(so_far.duration, so_far.outcomes),
            log=remark,
            requests=requests,
            between_games=lambda result: remark(f"\n{describe_result(result)}\n"),
        )


@contextmanager
def _interruptible(folder: Path) -> Iterator[None]:
    """Let `kill` and a closed terminal end a game as Ctrl-C does: in good order."""
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        from ra_bringup.run_folder import holds_a_game

        if holds_a_game(folder):
            remark(f"Interrupted. To see the game so far: ra replay {shlex.quote(str(folder))}")
        else:
            remark("Interrupted before the game began.")
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def _scoreboard(scenario: Scenario) -> Iterator[Progress]:
    """A bar that fills as attackers leave the game."""
    with progress_bar() as bar:
        task = bar.add_task("starting", total=len(scenario.attackers))

        def show(time: float, outcomes: Sequence[Outcome]) -> None:
            captured = sum(each.captured for each in outcomes)
            score = f"{time:5.1f} s: {captured} captured, {len(outcomes) - captured} arrived"
            bar.update(task, description=score, completed=len(outcomes))

        yield show
