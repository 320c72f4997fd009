"""What `colcon test` runs for each Python package, from its folder and on the system's Python.

It shows that an install is whole. The project's own tests are in `tests/`, for `make test`.
"""

import subprocess
from pathlib import Path

from ra_core.interpreter import find_python

PACKAGE = Path.cwd().name
IMPORT_ALL = """
import importlib, pkgutil, sys

# The extras, and what the ROS wheels lack.
OPTIONAL = {"distributed", "gymnasium", "launch", "markdown_it", "matplotlib", "pettingzoo"}

def load(name):
    try:
        module = importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name.partition(".")[0] not in OPTIONAL:
            raise
        return
    for each in pkgutil.iter_modules(getattr(module, "__path__", [])):
        if each.name != "__main__":
            load(f"{name}.{each.name}")

load(sys.argv[1])
"""


def test_every_module_imports_on_the_python_of_the_nodes(tmp_path):
    command = [find_python(), "-c", IMPORT_ALL, PACKAGE]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
