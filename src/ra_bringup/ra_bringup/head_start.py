"""On a first run, the command compiles the solver while a second process compiles the rest.

Whatever that process leaves undone, the command compiles itself.
"""

import atexit
import os
import sys
from importlib import import_module


def start(with_filter: bool) -> None:
    import subprocess

    if (os.cpu_count() or 1) > 1:
        command = [sys.executable, "-m", __name__, *["filter"] * with_filter]
        quiet = subprocess.DEVNULL
        other = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
        atexit.register(other.wait)
        atexit.register(other.terminate)
        import_module("ra_core.convex.kernels")


if __name__ == "__main__":
    if "filter" in sys.argv:
        import_module("ra_cbf_safety.team_filter").warm_up()
    for name in ("bypass", "motion", "encounters"):
        import_module(f"ra_core.rules.{name}")
