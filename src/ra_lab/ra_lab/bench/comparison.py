"""One row of the benchmark: the same work done two ways, in the same run."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ra_core.errors import RunError

Answer = TypeVar("Answer")

_LEAST_SECONDS = 1.0


@dataclass(frozen=True)
class Comparison:
    """Seconds for our way and for theirs, and the least `ratio` that counts as `met`.

    If the `unit` is attackers instead, more is better, and the ratio is our share of theirs.
    """

    work: str
    against: str
    ours: float
    theirs: float
    goal: float
    unit: str = "seconds"

    @property
    def ratio(self) -> float:
        if self.unit == "seconds":
            return self.theirs / self.ours
        return self.ours / self.theirs if self.theirs else 1.0

    @property
    def met(self) -> bool:
        return self.ratio >= self.goal


def timed(work: Callable[[], Answer], repeats: int = 3) -> tuple[float, Answer]:
    """The shortest time that the work takes, and its answer. Brief work is repeated more often."""
    best, spent, done = math.inf, 0.0, 0
    while done < repeats or (spent < _LEAST_SECONDS and done < 10 * repeats):
        start = time.perf_counter()
        answer = work()
        seconds = time.perf_counter() - start
        best, spent, done = min(best, seconds), spent + seconds, done + 1
    return best, answer


def require_agreement(agree: bool, work: str) -> None:
    """A ratio means nothing unless both sides gave the same answers."""
    if not agree:
        raise RunError(f"the two sides of the benchmark disagree on: {work}")
