"""The operator's requests on standard input, a word each. That is how `ra run` passes its keys."""

import os
import select
import sys


def typed_requests() -> list[str]:
    """Those that have come since the last call."""
    if not select.select([sys.stdin], [], [], 0)[0]:
        return []
    return os.read(sys.stdin.fileno(), 1 << 16).decode(errors="replace").split()
