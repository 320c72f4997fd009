"""Getting from the system's Python to the one that has our libraries.

A packaged `ros2` or `colcon` runs on /usr/bin/python3 whichever environment is active, and colcon
writes that into the first line of every executable. So this imports the standard library alone.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from ra_core.errors import RunError

# The entry points in which each package's setup.py says what its executables run.
PROGRAMS = "reach_avoid.programs"
# No system package brings these, so whoever has them has had pip install the rest too.
_LIBRARIES = ["daqp", "mcap", "ortools", "pydantic_core"]
_PROBE = (
    f"from importlib.util import find_spec as f; raise SystemExit(None in map(f, {_LIBRARIES}))"
)


def find_python() -> str:
    """This interpreter if it has the libraries; else the active environment's, or the workspace's.

    Raises:
        RunError: None of them has.
    """
    if all(map(find_spec, _LIBRARIES)):
        return sys.executable
    others = list(_other_pythons())
    for python in others:
        if subprocess.run([python, "-c", _PROBE], capture_output=True).returncode == 0:
            return python
    tried = " nor ".join(dict.fromkeys([sys.executable, *others]))
    raise RunError(
        f"reach-avoid's libraries are not in {tried}: activate the environment into which pip "
        "installed them, or make it as .venv in the workspace (see docs/install.md)"
    )


def main() -> None:
    """Every executable that colcon installs: run the program of its name on the right Python."""
    try:
        python = find_python()
    except RunError as error:
        sys.exit(str(error))
    if python != sys.executable:
        # The process keeps its id, and so gets the signals of whoever started it.
        os.execv(python, [python, *sys.argv])

    from importlib.metadata import distribution

    executable = Path(sys.argv[0]).absolute()
    programs = distribution(executable.parent.name).entry_points.select(group=PROGRAMS)
    sys.exit(programs[executable.name].load()())


def _other_pythons() -> Iterator[str]:
    if active := shutil.which("python3"):
        yield active
    workspace = next((each for each in Path(__file__).parents if (each / "src").is_dir()), None)
    if workspace and (python := shutil.which(workspace / ".venv/bin/python")):
        yield str(python)
