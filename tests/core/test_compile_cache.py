"""Compiled code is cached wherever it can be, once, and never stale."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock

from ra_core.numerics import vectors as v
from ra_core.numerics.linking import as_a_whole

KERNEL = """
from ra_core.numerics.jit import compiled
from helper import step

@compiled
def advance(x):
    return step(x)

print(advance(1), sum(advance.stats.cache_misses.values()))
"""
HELPER = "from ra_core.numerics.jit import inner\nstep = inner(lambda x: x + {})\n"


@pytest.fixture
def install(tmp_path):
    folder = tmp_path / "install"
    folder.mkdir()
    (folder / "kernel.py").write_text(KERNEL)
    (folder / "helper.py").write_text(HELPER.format(1))
    return folder


def run(install, processes=1):
    """What each of some processes, started together, computed and how often it compiled."""
    environment = os.environ | {"XDG_CACHE_HOME": str(install.parent / "cache")}
    environment.pop("NUMBA_CACHE_DIR", None)
    command = [sys.executable, "-B", str(install / "kernel.py")]
    started = [
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        for _ in range(processes)
    ]
    return sorted(process.communicate()[0].strip() for process in started)


def block(path):
    # Root ignores permissions, but nobody can make a folder where a file is.
    path.write_text("")


def test_of_nodes_that_start_at_once_from_a_read_only_install_one_compiles(install):
    block(install / "__pycache__")
    assert run(install, processes=3) == ["2 0", "2 0", "2 1"]


def test_with_nowhere_to_write_it_still_runs(install):
    block(install / "__pycache__")
    block(install.parent / "cache")
    assert run(install) == ["2 1"]


def test_a_change_in_a_called_function_is_not_served_from_the_cache(install):
    assert run(install) == ["2 1"]
    (install / "helper.py").write_text(HELPER.format(5))
    assert run(install) == ["6 1"]


def test_only_a_process_that_compiles_says_so_and_not_on_stdout(install):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(install.parent / "cache")}
    command = [sys.executable, "-B", str(install / "kernel.py")]
    first, second = (
        subprocess.run(command, env=environment, capture_output=True, text=True) for _ in range(2)
    )
    assert (first.stdout, first.stderr.count("compiling")) == ("2 1\n", 1)
    assert (second.stdout, second.stderr) == ("2 0\n", "")


def test_a_users_own_numba_code_can_call_ours_and_what_ours_has_compiled():
    def total(count):
        return v.norm(v.load(np.full(count, 2.0), 1))

    ours = numba.njit(total)
    with global_compiler_lock, as_a_whole(ours.targetctx):
        ours.compile("(int64,)")
    assert ours(4) == numba.njit(total)(4) == pytest.approx(12**0.5)


def test_a_cached_kernel_loads_without_the_compiler(install):
    with (install / "kernel.py").open("a") as kernel:
        kernel.write("import sys; print('numba.np.linalg' in sys.modules)")
    assert run(install) == ["2 1\nTrue"]
    assert run(install) == ["2 0\nFalse"]
