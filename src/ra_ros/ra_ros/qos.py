"""Quality of service: offer much and ask little, so that any peer is compatible.

Streams are received best-effort. A lost tick is replaced by the next one 20 ms later, whereas a
reliable reader would hold the next one back until the lost one had been sent again.
"""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy


def offered(depth: int = 1) -> QoSProfile:
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.RELIABLE)


def stream(depth: int = 1) -> QoSProfile:
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def latched(depth: int = 1) -> QoSProfile:
    """Reliable, and handed to those who join late."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)
