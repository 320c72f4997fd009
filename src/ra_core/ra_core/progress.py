"""Signs of life from work that takes long."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

logger = logging.getLogger(__name__)


@contextmanager
def while_waiting(describe: Callable[[], str], seconds: float = 3.0) -> Iterator[None]:
    """Log how things stand after so many `seconds`, and then ever more seldom."""
    done = threading.Event()

    def report(wait: float) -> None:
        while not done.wait(wait):
            logger.warning(describe())
            wait = min(2 * wait, 60.0)

    threading.Thread(target=report, args=(seconds,), daemon=True).start()
    try:
        yield
    finally:
        done.set()
