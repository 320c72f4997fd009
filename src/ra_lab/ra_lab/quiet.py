"""Playing many games without a line in the log for each."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from ra_core.game import logger


@contextmanager
def withdrawals_unlogged() -> Iterator[None]:
    """A study counts withdrawn promises; logged, they would bury its progress bar."""
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
