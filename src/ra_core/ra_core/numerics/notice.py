"""What a first run says, so that it does not look like a hang."""

import sys
from collections.abc import Callable
from functools import cache

COMPILING = "note: compiling for this machine, for up to a minute; each part is compiled only once"

# Called, and forgotten, when this process next finds a kernel uncached.
before_compiling: list[Callable[[], None]] = []


@cache
def say_compiling() -> None:
    print(COMPILING, file=sys.stderr, flush=True)
