"""A ROS 2 bag on disk: a folder with one MCAP file and a `metadata.yaml`."""

import json
import struct
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from mcap.exceptions import McapError
from mcap.records import Channel, Message, Metadata
from mcap.stream_reader import StreamReader
from mcap.writer import MCAP0_MAGIC, Writer
from zstandard import ZstdError

from ra_viz.bag.messages import definition
from ra_viz.files import writing

# How an MCAP file without an index ends: a Data End record, a Footer record and the magic.
_ENDING = struct.pack("<BQ4x", 0x0F, 4) + struct.pack("<BQ20x", 0x02, 20) + MCAP0_MAGIC
# The last version of metadata.yaml that Humble writes. Jazzy reads it too.
_ROSBAG2_VERSION = 5


class Bag:
    """A bag being written. After each `commit` it is whole, whatever then stops the process.

    Args:
        topics: Each topic's message type.
        notes: Metadata records, by name.

    Raises:
        RunError: From any method, if the disk is full or cannot be written.
    """

    def __init__(
        self, folder: Path, topics: Mapping[str, str], notes: Mapping[str, dict[str, str]]
    ) -> None:
        self._path, self._topics = folder / f"{folder.name}_0.mcap", topics
        self._counts, self._first, self._last = Counter[str](), 0, 0
        self._sound = True
        with writing(self._path):
            self._file = _WholeFile(self._path)
            self._description = (folder / "metadata.yaml").open("xb", buffering=0)
        self._writer = Writer(self._file)  # type: ignore[arg-type]
        self._writer.start(profile="ros2")
        for name, note in notes.items():
            self._writer.add_metadata(name, note)
        self._channels = {topic: self._add_channel(topic, kind) for topic, kind in topics.items()}
        self.commit()

    def write(self, topic: str, stamp: int, data: bytes) -> None:
        with self._changing():
            self._writer.add_message(self._channels[topic], stamp, data, stamp)
        self._first, self._last = self._first if self._counts else stamp, stamp
        self._counts[topic] += 1

    def commit(self) -> None:
        with self._changing():
            self._writer.flush()
            self._file.save(_ENDING)
            # rosbag2 takes the counts and the duration from there, and not from the file.
            self._describe()

    def close(self) -> None:
        """Add the index. After a failure, leave the bag as it was at the last commit."""
        with closing(self._file), self._description:
            if self._sound:
                self.commit()
                with self._changing():
                    self._writer.finish()
                    self._file.save()
                self._sound = False

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """An error or a Ctrl-C in here may leave the writer with half a record."""
        sound, self._sound = self._sound, False
        with writing(self._path):
            yield
        self._sound = sound

    def _add_channel(self, topic: str, kind: str) -> int:
        schema = self._writer.register_schema(kind, "ros2msg", definition(kind).encode())
        return self._writer.register_channel(topic, "cdr", schema, {"offered_qos_profiles": ""})

    def _describe(self) -> None:
        span = {
            "starting_time": {"nanoseconds_since_epoch": self._first},
            "duration": {"nanoseconds": self._last - self._first},
            "message_count": self._counts.total(),
        }
        plain = {"serialization_format": "cdr", "offered_qos_profiles": ""}
        information = {
            "version": _ROSBAG2_VERSION,
            "storage_identifier": "mcap",
            **span,
            "topics_with_message_count": [
                {
                    "topic_metadata": {"name": topic, "type": kind, **plain},
                    "message_count": self._counts[topic],
                }
                for topic, kind in self._topics.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._path.name],
            "files": [{"path": self._path.name, **span}],
        }
        # JSON is YAML. The text never gets shorter, so one write takes the last one's place.
        text = json.dumps({"rosbag2_bagfile_information": information}) + "\n"
        self._description.seek(0)
        self._description.write(text.encode())


class _WholeFile:
    """Holds back what the MCAP writer sends, and saves it together with an ending."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("xb", buffering=0)
        self._saved, self._pending = 0, bytearray()

    def write(self, data: bytes) -> None:
        self._pending += data

    def tell(self) -> int:
        return self._saved + len(self._pending)

    def flush(self) -> None:
        """Only `save` touches the disk."""

    def save(self, ending: bytes = b"") -> None:
        """Write over the last ending. If that fails, put it back."""
        try:
            self._put(self._pending + ending)
        except OSError:
            with suppress(OSError):
                self._file.truncate(self._saved + len(_ENDING))
                self._put(_ENDING)
            raise
        self._saved, self._pending = self.tell(), bytearray()

    def close(self) -> None:
        self._file.close()

    def _put(self, data: bytes | bytearray) -> None:
        self._file.seek(self._saved)
        left = memoryview(data)
        while left:
            left = left[self._file.write(left) :]


def read_bag(path: Path) -> Iterator[tuple[str, int, Any]]:
    """Each message as (topic, stamp, bytes) and each note as (name, 0, mapping), in file order.

    A file that is cut short or damaged is read as far as it is sound.
    """
    topics = {}
    with path.open("rb") as file, suppress(McapError, ZstdError, ValueError, struct.error):
        for record in StreamReader(file, validate_crcs=True).records:
            if isinstance(record, Channel):
                topics[record.id] = record.topic
            elif isinstance(record, Message):
                yield topics.get(record.channel_id, ""), record.log_time, record.data
            elif isinstance(record, Metadata):
                yield record.name, 0, record.metadata
