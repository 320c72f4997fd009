"""A game's frames as the recording holds them: a table with a row for each robot, and events."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from ra_core.numerics.arrays import Floats
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Assignment, Decision, Frame, Outcome, State, Withdrawal
from ra_viz.bag.messages import Table

Event = Outcome | Withdrawal

# docs/replays.md says what each column means. Columns may be added, but never changed.
_ROW = np.dtype(
    [
        *((axis, "<f8") for axis in "xyz"),
        *((f"waypoint_{axis}", "<f8") for axis in "xyz"),
        *((f"command_{axis}", "<f4") for axis in "xyz"),
        ("heading", "<f4"),
        ("clearance", "<f4"),
        ("opponent", "<i4"),
        ("in_play", "u1"),
        ("winning", "u1"),
        ("shut_out", "u1"),
    ],
    align=True,
)
_EVENTS: dict[str, type[Event]] = {"outcome": Outcome, "withdrawal": Withdrawal}


def to_table(frame: Frame) -> Table:
    state, decision = frame.state, frame.decision
    table = np.zeros(len(frame.headings), _ROW)
    defenders, attackers = table[: len(state.defenders)], table[len(state.defenders) :]
    _put(table, "", np.concatenate([state.defenders, state.attackers]))
    _put(defenders, "command_", decision.velocities)
    _put(attackers, "waypoint_", decision.waypoints)
    table["heading"], attackers["clearance"] = frame.headings, decision.clearances
    defenders["opponent"], attackers["opponent"] = decision.assignment.attacker_of, NOBODY
    defenders["in_play"], attackers["in_play"] = state.available, state.active
    winning = decision.assignment.winning
    defenders["winning"][[member for members in winning.values() for member in members]] = True
    attackers["winning"][list(winning)] = True
    attackers["shut_out"][list(decision.assignment.shut_out)] = True
    return table


def from_table(
    table: Table, scenario: Scenario, time: float, outcomes: tuple[Outcome, ...], **duties: Any
) -> Frame:
    """`duties` are further fields of the assignment, which the table does not hold."""
    if len(table) != len(scenario.robots):
        raise ValueError(f"a frame has {len(table)} robots, not {len(scenario.robots)}")
    defenders, attackers = np.split(table, [len(scenario.defenders)])

    def vectors(rows: Table, prefix: str = "") -> Floats:
        return np.column_stack([rows[prefix + axis] for axis in "xyz"[: scenario.dimension]])

    columns = table.dtype.names or ()
    attacker_of = defenders["opponent"].astype(np.int64)
    winning: dict[int, tuple[int, ...]] = dict.fromkeys(
        attackers["winning"].nonzero()[0].tolist(), ()
    )
    for member in defenders["winning"].nonzero()[0].tolist():
        if (attacker := int(attacker_of[member])) in winning:
            winning[attacker] += (member,)
    # The first release had no such column.
    shut_out = attackers["shut_out"].nonzero()[0].tolist() if "shut_out" in columns else []
    active, available = attackers["in_play"] > 0, defenders["in_play"] > 0
    return Frame(
        State(time, vectors(defenders), vectors(attackers), active, available),
        Decision(
            vectors(defenders, "command_").astype(float),
            Assignment(attacker_of, winning, shut_out=tuple(shut_out), **duties),
            vectors(attackers, "waypoint_"),
            attackers["clearance"].astype(float),
        ),
        table["heading"].astype(float),
        outcomes,
    )


def to_json(event: Event) -> str:
    name = next(name for name, kind in _EVENTS.items() if isinstance(event, kind))
    return json.dumps({"event": name, **asdict(event)}, default=int)


def from_json(text: str) -> Event:
    fields = json.loads(text)
    return _EVENTS[fields.pop("event")](**fields)


def _put(rows: Table, prefix: str, vectors: Floats) -> None:
    for axis, values in zip("xyz", vectors.T, strict=False):
        rows[prefix + axis] = values
