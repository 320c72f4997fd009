"""Run on a test host: keeps the simulator's time and its fastest robot's speed in a file."""

import json
import sys
from pathlib import Path

from graph_rig import Probe

from ra_core import load_scenario

probe = Probe(load_scenario(sys.argv[1]))
probe.watch_robots()
with Path(sys.argv[2]).open("w", buffering=1) as file:
    while True:
        probe.heard.clear()
        latest = [probe.last(f"{name}/odom") for name in probe.names]
        print(json.dumps([min(t for t, _ in latest), max(speed for _, speed in latest)]), file=file)
