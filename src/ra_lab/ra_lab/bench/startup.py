"""How long the command takes to start, against the least that numba allows."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ra_lab.bench.comparison import Comparison, timed

_BARE = """
import numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

double(1.0)
"""


def compare_startup(quick: bool) -> Iterator[Comparison]:
    def seconds(*arguments: str) -> float:
        command = [sys.executable, *arguments]
        subprocess.check_output(command)  # Fills the compile cache.
        return timed(lambda: subprocess.check_output(command), 1 if quick else 7)[0]

    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "bare.py")
        script.write_text(_BARE)
        bare = seconds(str(script))
    ours = seconds("-m", "ra_bringup", "analyze", "indoor")
    against = "a script that loads one cached numba function"
    yield Comparison("ra analyze indoor", against, ours, bare, 1 / 1.5)
