"""Writes down the figures that a game's nodes put on `/diagnostics`, for the benchmark."""

import json
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray

from ra_ros import qos
from ra_ros.follower import Follower
from ra_ros.process import run


class MeterNode(Follower):
    """Leaves a JSON list with one entry per report during play: its node, game time and figures."""

    def __init__(self) -> None:
        super().__init__("meter", wakes=False)
        self._file = Path(self.parameter("file", "figures.json", "Where to leave the figures."))
        self._reports: list[dict[str, object]] = []
        self.listen(DiagnosticArray, "/diagnostics", self._on_report, qos.stream(50), wakes=False)

    def close(self) -> None:
        self._file.write_text(json.dumps(self._reports))

    def _on_report(self, message: DiagnosticArray) -> None:
        if self.tick and self.tick.round:
            for status in message.status:
                figures = {pair.key: float(pair.value) for pair in status.values}
                node = status.name.rpartition("/")[2]
                self._reports.append({"node": node, "time": self.tick.time, **figures})


if __name__ == "__main__":
    run(MeterNode)
