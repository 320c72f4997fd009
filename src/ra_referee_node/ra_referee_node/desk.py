"""The operator's requests, which come as services, or from `ra run` as words on standard input."""

import os
import select
import sys
from collections.abc import Callable

from ra_referee_node.match import Match
from ra_referee_node.odometry import Tracker
from ra_ros.ticks import Score

REQUESTS = "start", "stop", "reset", "on_marks"

# Whether a request was granted, and what to tell the operator.
Answer = tuple[bool, str]


class Desk:
    """Has a method for each of the `REQUESTS`.

    Args:
        keep: Told the score of a game that is given up.
    """

    def __init__(self, match: Match, tracker: Tracker, keep: Callable[[Score], None]) -> None:
        self._match, self._tracker, self._keep = match, tracker, keep

    def answer(self, request: str) -> Answer:
        if request not in REQUESTS:
            return False, f"there is no request {request!r}; the choices are {', '.join(REQUESTS)}"
        grant: Callable[[], Answer] = getattr(self, request)
        return grant()

    def start(self) -> Answer:
        causes = self._match.start()
        return not causes, f"not started: {'; '.join(causes)}" if causes else "started"

    def stop(self) -> Answer:
        self._match.stop()
        return True, "stopped"

    def reset(self) -> Answer:
        if self._match.keeper:
            self._keep(self._match.keeper.score())
        self._match.reset()
        return True, "reset: the next game is held"

    def on_marks(self) -> Answer:
        if self._match.keeper or not self._match.held:
            return False, "the marks are unchanged: reset first, so that the next game is held"
        names = self._tracker.put_on_marks()
        return bool(names), f"taken to be at their starts: {', '.join(names) or 'no robot'}"


def typed_requests() -> list[str]:
    """Those that have come on standard input since the last call."""
    if not select.select([sys.stdin], [], [], 0)[0]:
        return []
    return os.read(sys.stdin.fileno(), 1 << 16).decode(errors="replace").split()
