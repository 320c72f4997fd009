"""The default simulator: each robot's own dynamics, with no contact between robots."""

from ra_sim.embedded.disturbed import DisturbedSimulator
from ra_sim.embedded.simulator import EmbeddedSimulator

__all__ = ["DisturbedSimulator", "EmbeddedSimulator"]
