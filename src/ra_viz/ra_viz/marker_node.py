"""The node that shows a game in RViz. Once the game has started, nothing waits for it."""

import math
import os
import time

from visualization_msgs.msg import MarkerArray

from ra_core.rules.result import Result
from ra_core.scenario.state import Frame
from ra_ros import qos
from ra_ros.convert import to_stamp
from ra_ros.process import run
from ra_ros.spectator import Spectator
from ra_viz.bag.messages import encode_markers, encode_transforms, transforms_of
from ra_viz.markers import TOPIC, Painter, fixed_frame
from ra_viz.stage import Stage

try:
    from tf2_msgs.msg import TFMessage
except ImportError:  # It comes with tf2_ros, which the ROS wheels lack.
    TFMessage = None

# The share of one core that drawing may take. A swarm is drawn less often instead.
_DUTY = 0.2


class MarkerNode(Spectator):
    """Publishes `game/markers`, and `/tf` where tf2 is installed."""

    def __init__(self) -> None:
        super().__init__("markers")
        self._period = 1 / self.positive("rate", 10.0, "Marker arrays per wall second, at most.")
        self._stage = Stage(self.scenario)
        self._markers = self.advertise(MarkerArray, TOPIC, qos.latched())
        self._tf = TFMessage and self.advertise(TFMessage, "/tf", qos.offered(10))
        self._prefix = f"{self.get_namespace()}/game".lstrip("/")
        self.on_reset()
        # Only now, as the game does not start until every node is up.
        os.nice(10)

    def on_reset(self) -> None:
        self._paint = Painter(self._stage)
        self._unshown: Frame | None = None
        self._due = -math.inf

    def on_frame(self, frame: Frame) -> None:
        self._unshown = frame

    def on_result(self, result: Result) -> None:
        self._show()

    def act(self, now: float) -> float:
        """Draw the newest frame only, however many have queued."""
        super().act(now)
        if self._unshown and now >= self._due:
            self._show()
            self._due = now + max(self._period, (time.monotonic() - now) / _DUTY)
        return self._due if self._unshown else math.inf

    def _show(self) -> None:
        frame, self._unshown = self._unshown, None
        if frame is None:
            return
        stamp = to_stamp(self.stamp)
        if self._tf:
            transforms = transforms_of(self._stage, frame, self._prefix)
            self._tf.publish(encode_transforms(transforms, stamp))
        self._markers.publish(encode_markers(self._paint(frame), stamp, fixed_frame(self._stage)))


def main() -> None:
    run(MarkerNode)


if __name__ == "__main__":
    main()
