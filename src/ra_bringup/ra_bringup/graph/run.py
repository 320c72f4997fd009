"""Playing a game on the ROS graph, on any install that has rclpy."""

import json
import math
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ra_bringup.graph.network import claim_domain, localhost_only
from ra_bringup.graph.nodes import EXTERNAL, GraphOptions, NodeSpec, list_nodes
from ra_bringup.graph.processes import Processes, command_of, ros_arguments
from ra_core.errors import InputError, RunError
from ra_core.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario_file import load_scenario
from ra_core.state import NOBODY, Outcome, Withdrawal
from ra_ros.links import ros_names

RESTART_DELAY = 1.0
_RESTARTS = 5
_POLL = 0.1


def _print_warning(line: str) -> None:
    print(line, file=sys.stderr)


def run_graph(
    scenario_path: str | Path,
    options: GraphOptions | None = None,
    progress: Callable[[Result], object] | None = None,
    log: Callable[[str], None] = _print_warning,
    extra_nodes: Sequence[NodeSpec] = (),
) -> Result:
    """Start the nodes, wait for the game's end, and end them all, however this call is left.

    A node that is killed is started again. One that fails ends the run.

    Args:
        progress: Told the result so far, about twice a second.
        log: Told each warning of a node.
        extra_nodes: Started and ended with the game's own.

    Raises:
        InputError: The scenario, an option or a parameter cannot be used.
        RunError: ROS is not installed, or a node failed.
    """
    options, path = options or GraphOptions(), Path(scenario_path)
    scenario = load_scenario(path)
    ros_names(scenario)
    if missing := [name for name in ("rclpy", "ra_msgs") if find_spec(name) is None]:
        raise RunError(f"the ROS graph needs {' and '.join(missing)}: `ra doctor` says what to do")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ra-graph-")))
        logs = Path(options.out or scratch, "logs")
        logs.mkdir(parents=True, exist_ok=True)
        alone = not options.network and EXTERNAL not in (options.sim, options.attack)
        domain = stack.enter_context(claim_domain(options.namespace, movable=alone))
        environment = {"ROS_DOMAIN_ID": domain, **({} if options.network else localhost_only())}
        processes = stack.enter_context(_supervised(Processes(environment, logs, log)))

        result_file = scratch / "result.json"
        nodes = [*list_nodes(path, options, result_file), *extra_nodes]
        commands = {node.name: command_of(node, options) for node in nodes}
        for name, command in commands.items():
            processes.start(name, command)
        if options.rviz:
            _open_rviz(processes, scenario, options, log)
        result = _watch(processes, commands, _Scoreboard(result_file, scenario, progress), log)
        for name, code in processes.stop(_let_end(processes, commands)).items():
            _raise_if_failed(processes, name, code)
        return result


class _Scoreboard:
    """Follows the file in which the referee keeps the result so far."""

    def __init__(
        self, file: Path, scenario: Scenario, progress: Callable[[Result], object] | None
    ) -> None:
        self._file, self._scenario, self._progress = file, scenario, progress
        self._text = ""

    def final_result(self) -> Result | None:
        text = self._file.read_text() if self._file.exists() else ""
        if text == self._text:
            return None
        self._text, report = text, json.loads(text)
        result = read_result(self._scenario, report)
        if self._progress:
            self._progress(result)
        return result if report["finished"] else None


def read_result(scenario: Scenario, report: Mapping[str, Any]) -> Result:
    """The inverse of `Result.to_dict`."""
    attackers = {robot.name: index for index, robot in enumerate(scenario.attackers)}
    defenders = {robot.name: index for index, robot in enumerate(scenario.defenders)}
    return Result(
        scenario,
        outcomes=tuple(
            Outcome(o["time"], attackers[o["attacker"]], defenders.get(o["captured_by"], NOBODY))
            for o in report["outcomes"]
        ),
        guaranteed_at_start=report["guaranteed_at_start"],
        min_separation=math.inf if report["min_separation"] is None else report["min_separation"],
        duration=report["duration"],
        withdrawn=tuple(
            Withdrawal(w["time"], attackers[w["attacker"]], w["cause"]) for w in report["withdrawn"]
        ),
        contacts=tuple(map(tuple, report["contacts"])),
    )


def _watch(
    processes: Processes,
    commands: dict[str, list[str]],
    scoreboard: _Scoreboard,
    log: Callable[[str], None],
) -> Result:
    restarts: Counter[str] = Counter()
    restart_at: dict[str, float] = {}
    while True:
        processes.listen(_POLL)
        ended = {name: code for name, code in processes.ended().items() if name in commands}
        for name, code in ended.items():
            _raise_if_failed(processes, name, code)
        if result := scoreboard.final_result():
            return result
        for name, code in ended.items():
            cause = signal.strsignal(-code) if code else "Stopped"
            restarts[name] += 1
            if restarts[name] > _RESTARTS:
                raise RunError(f"the {name} node keeps ending ({cause})")
            log(f"{name}: the node has ended ({cause}), and is started again")
            restart_at[name] = time.monotonic() + RESTART_DELAY
        for name in [name for name, due in restart_at.items() if due <= time.monotonic()]:
            del restart_at[name]
            processes.start(name, commands[name])


def _let_end(processes: Processes, names: Mapping[str, object]) -> list[str]:
    """Give the nodes time to end by themselves, as they do on the final score. Name the rest.

    A recorder that lags behind a fast game still has frames to write.
    """
    deadline = time.monotonic() + (60.0 if "recorder" in names else 3.0)
    children = {name: child for name, child in processes.running.items() if name in names}
    awaited = [children["recorder"]] if "recorder" in children else children.values()
    while time.monotonic() < deadline and any(child.poll() is None for child in awaited):
        processes.listen(0.02)
    return list(children)


def _raise_if_failed(processes: Processes, name: str, code: int) -> None:
    if code > 0:
        words = processes.last_words.get(name, f"exit code {code}")
        raise InputError(words) if code == 2 else RunError(f"the {name} node failed: {words}")


def _open_rviz(
    processes: Processes, scenario: Scenario, options: GraphOptions, log: Callable[[str], None]
) -> None:
    from ra_bringup.graph.rviz import rviz_arguments

    if program := shutil.which("rviz2"):
        processes.start(
            "rviz", [program, *rviz_arguments(scenario), *ros_arguments("rviz", options, {})]
        )
    else:
        log("rviz2 is not on the PATH: the markers are published, but nothing shows them")


@contextmanager
def _supervised(processes: Processes) -> Iterator[Processes]:
    """End every process on the way out: the filters first, while the robots still listen."""
    try:
        yield processes
    finally:
        with _uninterrupted():
            processes.stop([name for name in processes.running if name.endswith("safety")])
            processes.stop(list(processes.running))
            processes.close()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """An impatient second Ctrl-C must not cut the clean-up short."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
