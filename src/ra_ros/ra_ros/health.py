"""What a node reports on `/diagnostics`: its problems, rates and timings."""

import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

# A problem is over once it has not been seen for this many seconds. One that flickers faster is
# logged once.
_MEMORY = 2.0
_SAMPLES = 3000  # a minute of ticks


def percentiles(samples: Iterable[float]) -> tuple[float, float]:
    """The median and the 99th percentile, of at least one sample."""
    ordered = np.sort(list(samples))
    return float(ordered[len(ordered) // 2]), float(ordered[int(0.99 * len(ordered))])


class Health:
    """Gathers a node's problems and figures, in bounded memory.

    Args:
        warn: Told of each problem when it begins.
        clock: Steady seconds.
    """

    def __init__(
        self, warn: Callable[[str], object], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._warn = warn
        self._clock = clock
        self._problems: dict[object, tuple[float, str]] = {}
        self._counts: Counter[str] = Counter()
        self._counted_since = clock()
        self._timings: dict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_SAMPLES))

    def problem(self, key: object, message: str) -> None:
        """Say that a problem exists. Keep saying so, under the same key, for as long as it does."""
        now = self._clock()
        if key not in self._problems or now - self._problems[key][0] > _MEMORY:
            self._warn(message)
        self._problems[key] = (now, message)

    @property
    def problems(self) -> list[str]:
        now = self._clock()
        return [message for seen, message in self._problems.values() if now - seen <= _MEMORY]

    def count(self, event: str) -> None:
        self._counts[event] += 1

    def record(self, work: str, seconds: float) -> None:
        self._timings[work].append(seconds)

    @contextmanager
    def timing(self, work: str) -> Iterator[None]:
        """Count the work inside, and record how long it takes."""
        begun = self._clock()
        yield
        self.count(work)
        self.record(work, self._clock() - begun)

    def figures(self) -> dict[str, float]:
        """Rates per wall second since the last call, and the latest timings."""
        now = self._clock()
        elapsed, self._counted_since = now - self._counted_since, now
        figures = {f"{event} rate (Hz)": count / elapsed for event, count in self._counts.items()}
        self._counts = Counter(dict.fromkeys(self._counts, 0))
        for work, samples in self._timings.items():
            median, worst = percentiles(samples)
            figures[f"{work} time, median (ms)"] = 1e3 * median
            figures[f"{work} time, 99th percentile (ms)"] = 1e3 * worst
        return figures
