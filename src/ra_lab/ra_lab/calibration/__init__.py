"""Measuring a robot: a few bounded steps, and the model that explains how it took them.

Time is that of the poses' stamps, and a command counts as given at the stamp of the pose that it
answers. So the delay that is found is that of the whole loop, whatever the clocks say.
"""

from ra_lab.calibration.fit import measured_entry
from ra_lab.calibration.steps import Steps, default_reach

__all__ = ["Steps", "default_reach", "measured_entry"]
