"""Which nodes have fallen silent. A frozen node cannot say so itself."""

from collections.abc import Callable, Iterable


class Attendance:
    """Follows each node's signs of life, from its first one on. Every `now` is steady seconds.

    Args:
        limit: Seconds of silence that are a problem.
        report: Told of the problem, with a key for it, for as long as it lasts.
        relieve: Told when it is over.
    """

    def __init__(
        self, limit: float, report: Callable[[object, str], None], relieve: Callable[[str], object]
    ) -> None:
        self._limit = limit
        self._report, self._relieve = report, relieve
        self._heard_at: dict[str, float] = {}
        self._silent: set[str] = set()

    def excuse(self, seconds: float) -> None:
        """Count against nobody a time in which the listener itself heard nothing."""
        self._heard_at = {node: heard_at + seconds for node, heard_at in self._heard_at.items()}

    def take(self, present: Iterable[str], now: float) -> None:
        """Note the nodes heard since the last call, and report those long unheard."""
        for node in present:
            self._heard_at[node] = now
            if node in self._silent:
                self._silent.remove(node)
                self._relieve(f"{node} is back")
        for node, heard_at in self._heard_at.items():
            if now - heard_at > self._limit:
                self._silent.add(node)
                message = f"nothing from {node} for {now - heard_at:.1f} s: is it frozen or gone?"
                self._report((node, "silent"), message)
