"""The operator's keys, for a game that is run from a terminal."""

import os
import select
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

KEYS = "Keys: Space stops everyone, Enter starts, R resets the game, M puts robots on their marks."
_REQUESTS = {" ": "stop", "\n": "start", "r": "reset", "m": "on_marks"}


@contextmanager
def keyboard(tell: Callable[[str], None], wanted: bool) -> Iterator[Callable[[], list[str]] | None]:
    """Yield a function for the requests typed since its last call, or None without a terminal."""
    if not (wanted and _in_the_foreground()):
        yield None
        return
    import termios
    import tty

    terminal = sys.stdin.fileno()

    def requests() -> list[str]:
        if not (_in_the_foreground() and select.select([terminal], [], [], 0)[0]):
            return []
        keys = os.read(terminal, 64).decode(errors="ignore").lower().replace("\r", "\n")
        return [_REQUESTS[key] for key in keys if key in _REQUESTS]

    settings = termios.tcgetattr(terminal)
    try:
        # This also drops what was typed ahead: a stray Enter must start no robot.
        tty.setcbreak(terminal, termios.TCSAFLUSH)
        tell(KEYS)
        yield requests
    finally:
        with suppress(termios.error):  # The terminal may have been closed.
            if _in_the_foreground():
                termios.tcsetattr(terminal, termios.TCSAFLUSH, settings)


def _in_the_foreground() -> bool:
    """A job in the background that touches its terminal is suspended."""
    try:
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except (AttributeError, OSError, ValueError):
        return False
