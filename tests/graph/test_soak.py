"""Ten minutes of free-running play. It runs only with RA_SOAK=1."""

import os

import psutil
import pytest

from ra_bringup.graph import GraphOptions, run_graph

pytestmark = [
    pytest.mark.ros,
    pytest.mark.skipif(not os.environ.get("RA_SOAK"), reason="takes ten minutes: set RA_SOAK=1"),
    pytest.mark.timeout(1800),
]


def test_memory_stays_flat(ros_environment, write_field, tmp_path):
    sizes = {}

    def weigh(so_far):
        if 70 < so_far.duration < 599:  # once the minute-long windows of timings are full
            for child in psutil.Process().children():
                name = next(word for word in child.cmdline() if word.startswith("__node:="))
                sizes.setdefault(name[8:], []).append(child.memory_info().rss / 1e6)

    options = GraphOptions(lockstep=False, rviz=True, out=str(tmp_path))
    run_graph(write_field(500, time_limit=600), options, weigh)
    growth = {name: round(max(each) - each[0], 2) for name, each in sizes.items()}
    print("MB at 70 s:", {name: round(each[0]) for name, each in sizes.items()}, "growth:", growth)
    assert len(growth) == 9
    assert max(growth.values()) < 3
