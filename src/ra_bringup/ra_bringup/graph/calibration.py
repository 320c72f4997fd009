"""Calibrating a robot that is on the ROS graph."""

import json
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ra_bringup.graph.network import claim_domain, localhost_only
from ra_bringup.graph.nodes import GraphOptions, NodeSpec
from ra_bringup.graph.processes import Processes, command_of
from ra_bringup.graph.run import raise_if_failed, require_ros, supervised
from ra_core.errors import RunError

_NAME = "calibration"
_POLL = 0.1


def calibrate(
    scenario: Path,
    robot: str,
    reach: float,
    options: GraphOptions,
    log: Callable[[str], None],
    confirm: Callable[[], object] | None = None,
) -> dict[str, Any]:
    """Drive the robot through its steps, and return its entry in `models`.

    Args:
        options: Of these, the namespace, the parameter file and the network count.
        confirm: If given, the robot is held still until this returns.

    Raises:
        InputError: The scenario or a parameter cannot be used.
        RunError: The robot is not there or misbehaves, or a game is using its topics.
    """
    require_ros()
    with ExitStack() as stack:
        file = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ra-")), "model.json")
        domain = stack.enter_context(claim_domain(options.namespace, movable=False))
        environment = {"ROS_DOMAIN_ID": domain, **({} if options.network else localhost_only())}
        processes = stack.enter_context(supervised(Processes(environment, None, log)))
        parameters = {"scenario": str(scenario.resolve()), "subject": robot, "reach": reach}
        parameters |= {"file": str(file), "console": confirm is not None}
        node = NodeSpec(_NAME, _NAME, "ra_bringup.graph.calibration_node", parameters)
        processes.start(_NAME, command_of(node, options), told=True)
        if confirm:
            confirm()
            processes.tell(_NAME, "start")
        while not (ended := processes.ended()):
            processes.listen(_POLL)
        raise_if_failed(processes, _NAME, ended[_NAME])
        if not file.exists():
            raise RunError(f"the calibration was killed: make sure that {robot} has stopped")
        return dict(json.loads(file.read_text()))
