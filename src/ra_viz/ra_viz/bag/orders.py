"""An assignment's fence and gates as the recording holds them, in JSON."""

import json
from typing import Any

import numpy as np

from ra_core.scenario.duties import Fence, Gate
from ra_core.scenario.state import Assignment

NONE = json.dumps({"fence": None, "gates": {}})


def to_json(assignment: Assignment) -> str:
    fence = assignment.fence and {
        "posts": {int(keeper): list(post) for keeper, post in assignment.fence.posts.items()},
        "locked_out": list(map(int, assignment.fence.locked_out)),
        "lines": assignment.fence.lines.tolist(),
        "closed": bool(assignment.fence.closed),
    }
    gates = {int(keeper): _ends(gate) for keeper, gate in assignment.gates.items()}
    return json.dumps({"fence": fence, "gates": gates})


def from_json(text: str) -> dict[str, Any]:
    """The `fence` and `gates` of an `Assignment`."""
    told = json.loads(text)
    fence = told["fence"] and Fence(
        {int(keeper): tuple(post) for keeper, post in told["fence"]["posts"].items()},
        tuple(told["fence"]["locked_out"]),
        np.array(told["fence"]["lines"]),
        told["fence"]["closed"],
    )
    gates = {
        int(keeper): Gate(np.array(gate["sentinels"]), np.array(gate["stands"]), gate["slack"])
        for keeper, gate in told["gates"].items()
    }
    return {"fence": fence, "gates": gates}


def _ends(gate: Gate) -> dict[str, Any]:
    """A gate may have hundreds of sentinels. The two at its ends are kept."""
    ends = (gate.sentinels == gate.line[:, None]).all(axis=2).argmax(axis=1)
    sentinels, stands = gate.sentinels[ends].tolist(), gate.stands[ends].tolist()
    return {"sentinels": sentinels, "stands": stands, "slack": float(gate.slack)}
