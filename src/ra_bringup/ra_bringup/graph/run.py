"""Playing a game on the ROS graph, on any install that has rclpy."""

import shutil
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path

from ra_bringup.graph.network import claim_domain, localhost_only
from ra_bringup.graph.nodes import (
    EXTERNAL,
    NO_RVIZ,
    GraphOptions,
    NodeSpec,
    list_nodes,
    rviz_arguments,
)
from ra_bringup.graph.processes import Processes, command_of
from ra_bringup.graph.scoreboard import Scoreboard
from ra_core.errors import InputError, RunError
from ra_core.interrupts import deaf_to_ctrl_c
from ra_core.rules.result import Result
from ra_core.scenario import load_scenario
from ra_ros.links import ros_names

_RESTART_DELAY = 1.0
_RESTARTS = 5
_POLL = 0.1
_LAST_FRAMES = 60.0


def _print_warning(line: str) -> None:
    print(line, file=sys.stderr)


def run_graph(
    scenario_path: str | Path,
    options: GraphOptions | None = None,
    progress: Callable[[Result], object] | None = None,
    log: Callable[[str], None] = _print_warning,
    extra_nodes: Sequence[NodeSpec] = (),
    requests: Callable[[], Iterable[str]] | None = None,
    between_games: Callable[[Result], object] | None = None,
) -> Result:
    """Start the nodes, wait for the game's end, and end them all, however this call is left.

    A node that is killed is started again. One that fails ends the run.

    Args:
        progress: Told the result so far, about twice a second.
        log: Told each warning of a node.
        extra_nodes: Started and ended with the game's own.
        requests: Asked ten times a second for the operator's: the names of the referee's services.
        between_games: Told the result of each game but the last, if `options.games` has several.

    Raises:
        InputError: The scenario, an option or a parameter cannot be used.
        RunError: ROS is not installed, or a node failed.
    """
    options, path = options or GraphOptions(), Path(scenario_path)
    scenario = load_scenario(path)
    ros_names(scenario)
    require_ros()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ra-graph-")))
        logs = Path(options.out, "logs") if options.out else None
        if options.sim == EXTERNAL and not options.network:
            log("only robots on this host are heard; --network reaches the others")
        alone = not options.network and EXTERNAL not in (options.sim, options.attack)
        domain = stack.enter_context(claim_domain(options.namespace, movable=alone))
        environment = {"ROS_DOMAIN_ID": domain, **({} if options.network else localhost_only())}
        processes = stack.enter_context(supervised(Processes(environment, logs, log)))

        result_file = scratch / "result.json"
        nodes = [*list_nodes(path, options, result_file), *extra_nodes]
        for node in nodes:
            if node.name == "referee":
                node.parameters["console"] = requests is not None
        commands = {node.name: command_of(node, options) for node in nodes}
        for name, command in commands.items():
            processes.start(name, command, told=name == "referee")
        if options.rviz and (rviz := shutil.which("rviz2")):
            processes.start("rviz", [rviz, *rviz_arguments(scenario, options, scratch)])
        elif options.rviz:
            log(NO_RVIZ)
        scoreboard = Scoreboard(result_file, scenario, progress)
        for _ in _watch(processes, commands, requests or list, log):
            for earlier in scoreboard.earlier_games(options.out):
                if between_games:
                    between_games(earlier)
            if result := scoreboard.final_result():
                break
        assert result
        # It ends by itself, but after a fast game it may still have frames to write.
        processes.wait(processes.running.keys() & {"recorder"}, _LAST_FRAMES)
        for name, code in processes.stop(processes.running.keys() & commands).items():
            raise_if_failed(processes, name, code)
        return result


def require_ros() -> None:
    if missing := [name for name in ("rclpy", "ra_msgs") if find_spec(name) is None]:
        raise RunError(f"the ROS graph needs {' and '.join(missing)}: `ra doctor` says what to do")


def _watch(
    processes: Processes,
    commands: dict[str, list[str]],
    requests: Callable[[], Iterable[str]],
    log: Callable[[str], None],
) -> Iterator[None]:
    """Keep the nodes running, and yield whenever there may be a result."""
    stopped = False
    restarts: Counter[str] = Counter()
    restart_at: dict[str, float] = {}
    while True:
        processes.listen(_POLL)
        ended = {name: code for name, code in processes.ended().items() if name in commands}
        for name, code in ended.items():
            raise_if_failed(processes, name, code)
        yield
        for request in requests():
            stopped = request != "start"
            processes.tell("referee", request)
        for name, code in ended.items():
            cause = signal.strsignal(-code) if code else "Stopped"
            restarts[name] += 1
            if restarts[name] > _RESTARTS:
                raise RunError(f"the {name} node keeps ending ({cause})")
            log(f"{name}: the node has ended ({cause}), and is started again")
            restart_at[name] = time.monotonic() + _RESTART_DELAY
        for name in [name for name, due in restart_at.items() if due <= time.monotonic()]:
            del restart_at[name]
            processes.start(name, commands[name], told=name == "referee")
            if stopped:  # The request may have come while there was no referee.
                processes.tell(name, "stop")


def raise_if_failed(processes: Processes, name: str, code: int) -> None:
    if code > 0:
        words = processes.last_words.get(name, f"exit code {code}")
        if code == 2:
            raise InputError(words)
        where = f" (all its output is in {processes.logs / name}.log)" if processes.logs else ""
        raise RunError(f"the {name} node failed: {words}{where}")


@contextmanager
def supervised(processes: Processes) -> Iterator[Processes]:
    """End every process on the way out: the filters first, while the robots still listen."""
    try:
        yield processes
    finally:
        # An impatient second Ctrl-C must not cut the clean-up short.
        with deaf_to_ctrl_c():
            processes.stop([name for name in processes.running if name.endswith("safety")])
            processes.stop(list(processes.running))
            processes.close()
