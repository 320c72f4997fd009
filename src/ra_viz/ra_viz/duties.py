"""What the views show of posts, gates and the fence, and what they say of each promise."""

import math
from typing import NamedTuple

import numpy as np

from ra_core.numerics.arrays import Floats, lengths
from ra_core.scenario import Scenario
from ra_core.scenario.reasons import why_stopped
from ra_core.scenario.state import Assignment, State
from ra_viz.stage import Stage

MOST_REASONS = 4
_MOST_NAMES = 3
# A dash's length, as a share of the arena's size, and the pieces that it is made of.
_DASH, _PIECES = 0.01, 3


class Duties(NamedTuple):
    """On the stage: `posts` (P, 3), and the straight pieces (L, 2, 3) of `fence` and `gates`."""

    posts: Floats
    fence: Floats
    closed: bool
    gates: Floats

    @classmethod
    def of(cls, stage: Stage, state: State, assignment: Assignment) -> "Duties":
        fence, dimension = assignment.fence, stage.scenario.dimension
        posts = list(fence.posts.values()) if fence else []
        lines = fence.lines if fence else np.empty(0)
        held = assignment.gates.items()
        gates = [gate.line for keeper, gate in held if state.active[assignment.attacker_of[keeper]]]
        return cls(
            stage.place(np.reshape(posts, (-1, dimension))),
            stage.place(np.reshape(lines, (-1, 2, dimension))),
            bool(fence and fence.closed),
            stage.place(np.reshape(gates, (-1, 2, dimension))),
        )

    def strokes(self, size: float) -> Floats:
        """The fence, dashed until it is closed. On a curve, its pieces are shorter than a dash."""
        if self.closed or not len(self.fence):
            return self.fence
        dash, pieces = _DASH * size, []
        for ends in self.fence:
            count = math.ceil(_PIECES * float(lengths(ends[1] - ends[0])) / dash)
            points = np.linspace(ends[0], ends[1], count + 1)
            pieces.append(np.stack([points[:-1], points[1:]], axis=1))
        lines = np.concatenate(pieces)
        return np.asarray(lines[np.cumsum(lengths(lines[:, 1] - lines[:, 0])) // dash % 2 == 0])


def beyond_pairs(assignment: Assignment) -> bool:
    """Whether there is more to the promise than the lines from defenders to attackers show."""
    return bool(assignment.fence or assignment.gates or assignment.shut_out)


def reasons(
    scenario: Scenario, state: State, assignment: Assignment, most: int = MOST_REASONS
) -> list[str]:
    """Why each attacker in play is sure to be stopped, in at most so many sentences."""
    groups: dict[str, list[str]] = {}
    for attacker in sorted({*assignment.winning, *assignment.shut_out}):
        if state.active[attacker] and (why := why_stopped(scenario, assignment, attacker)):
            groups.setdefault(why, []).append(scenario.attackers[attacker].name)
    ranked = sorted(groups.items(), key=lambda group: (-len(group[1]), -len(group[0])))
    sentences = [f"{_subject(names)} {why}." for why, names in ranked]
    if len(sentences) <= most:
        return sentences
    others = sum(len(names) for _, names in ranked[most - 1 :])
    return [*sentences[: most - 1], f"{others} more are sure to be stopped."]


def _subject(names: list[str]) -> str:
    *others, last = names
    if len(names) > _MOST_NAMES:
        return f"Each of {len(names)} attackers"
    return f"Each of {', '.join(others)} and {last}" if others else last
