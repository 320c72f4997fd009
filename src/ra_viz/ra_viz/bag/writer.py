"""Frames as the messages of a recording."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ra_core.scenario.state import Frame, Withdrawal
from ra_viz import markers
from ra_viz.bag import frames, messages, orders
from ra_viz.bag.cdr import SECOND
from ra_viz.bag.storage import Bag
from ra_viz.stage import Stage

ROBOTS, EVENTS, DUTIES = "/game/robots", "/game/events", "/game/duties"
MARKERS, TF = f"/{markers.TOPIC}", "/tf"
TOPICS = {
    ROBOTS: messages.POINT_CLOUD,
    EVENTS: messages.STRING,
    DUTIES: messages.STRING,
    MARKERS: messages.MARKER_ARRAY,
    TF: messages.TF_MESSAGE,
}


class Writer:
    """Puts the frames that are kept, in order, into a new `Bag`."""

    def __init__(self, folder: Path, stage: Stage, notes: Mapping[str, dict[str, str]]) -> None:
        self._stage, self._paint = stage, markers.Painter(stage)
        self._bag = Bag(folder, TOPICS, notes)
        self._outcomes, self._duties = 0, orders.NONE

    def write(self, frame: Frame, withdrawn: Sequence[Withdrawal]) -> None:
        """The robots, and all that has happened since the last frame, as these withdrawals have."""
        stamp, write = _stamp(frame), self._bag.write
        outcomes, self._outcomes = frame.outcomes[self._outcomes :], len(frame.outcomes)
        events: list[frames.Event] = [*outcomes, *withdrawn]
        for event in events:
            write(EVENTS, stamp, messages.encode_string(frames.to_json(event)))
        if (duties := orders.to_json(frame.decision.assignment)) != self._duties:
            self._duties = duties
            write(DUTIES, stamp, messages.encode_string(duties))
        write(ROBOTS, stamp, messages.encode_table(frames.to_table(frame), stamp))

    def draw(self, frame: Frame) -> None:
        stamp, write = _stamp(frame), self._bag.write
        write(
            TF, stamp, messages.encode_transforms(messages.transforms_of(self._stage, frame), stamp)
        )
        fixed = markers.fixed_frame(self._stage)
        write(MARKERS, stamp, messages.encode_markers(self._paint(frame), stamp, fixed))

    def commit(self) -> None:
        self._bag.commit()

    def close(self) -> None:
        self._bag.close()


def _stamp(frame: Frame) -> int:
    return round(frame.state.time * SECOND)
