"""The node that records a game on the graph. Once the game has started, nothing waits for it."""

from itertools import count
from pathlib import Path

from ra_core.errors import InputError
from ra_core.scenario.state import Frame
from ra_ros.process import run
from ra_ros.spectator import Spectator
from ra_viz.files import writing
from ra_viz.recording import FOLDER, Recorder


class RecorderNode(Spectator):
    """Writes `recording`. After a reset or a restart, the earlier one is kept under a number."""

    def __init__(self) -> None:
        super().__init__("recorder")
        folder = self.parameter("folder", "", "The folder in which to leave the recording.")
        if not folder:
            raise InputError("set the parameter folder to where the recording should go")
        self._folder = Path(folder)
        self._recorder = self._start()

    def on_frame(self, frame: Frame) -> None:
        self._recorder(frame)

    def on_reset(self) -> None:
        self._recorder.close()
        self._recorder = self._start()

    def close(self) -> None:
        self._recorder.close()

    def _start(self) -> Recorder:
        earlier = self._folder / FOLDER
        if earlier.exists():
            numbered = (self._folder / f"{FOLDER}-{number}" for number in count(1))
            with writing(earlier):
                earlier.rename(next(path for path in numbered if not path.exists()))
        return Recorder(self._folder, self.scenario, self.margins)


def main() -> None:
    run(RecorderNode)


if __name__ == "__main__":
    main()
