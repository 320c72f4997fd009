"""CDR, the encoding of ROS 2 messages, in little-endian order.

After a 4-byte preamble, each number is aligned to its own size. A sequence is its length and its
members; a string is a sequence of bytes that ends in a zero. Whole arrays go in as they lie in
memory: an object for each point of a mesh would take a hundred times as long.
"""

import struct
from functools import cache, lru_cache
from string import digits
from typing import Any

_PREAMBLE = b"\x00\x01\x00\x00"
SECOND = 1_000_000_000


class Encoder:
    """Appends fields in order. `kinds` are `struct` codes, the widest first."""

    def __init__(self) -> None:
        self._body = bytearray()

    def raw(self, data: bytes, alignment: int = 4) -> None:
        self._body += bytes(-len(self._body) % alignment)
        self._body += data

    def numbers(self, kinds: str, *values: float) -> None:
        layout, alignment = _layout(kinds)
        self.raw(layout.pack(*values), alignment)

    def sequence(self, count: int, members: bytes = b"", alignment: int = 1) -> None:
        self.raw(count.to_bytes(4, "little"))
        if members:
            self.raw(members, alignment)

    def string(self, text: str) -> None:
        self.raw(_string(text))

    def header(self, stamp: int, frame: str) -> None:
        """A `std_msgs/Header`, with the stamp in nanoseconds."""
        self.raw(time_of(stamp) + strings(frame))

    def fields(self) -> bytes:
        """What was appended, to be a part of another message."""
        return bytes(self._body)

    def finish(self) -> bytes:
        return _PREAMBLE + self._body


class Decoder:
    """Takes fields in order. Data that ends too soon raises `struct.error`."""

    def __init__(self, data: bytes) -> None:
        self._body, self._at = memoryview(data)[len(_PREAMBLE) :], 0

    def numbers(self, kinds: str) -> tuple[Any, ...]:
        layout, alignment = _layout(kinds)
        start = self._at + -self._at % alignment
        self._at = start + layout.size
        return layout.unpack_from(self._body, start)

    def octets(self) -> bytes:
        (count,) = self.numbers("I")
        self._at += count
        return bytes(self._body[self._at - count : self._at])

    def string(self) -> str:
        return self.octets()[:-1].decode()


def time_of(stamp: int) -> bytes:
    """A `builtin_interfaces/Time`, given in nanoseconds."""
    return struct.pack("<iI", *divmod(stamp, SECOND))


@lru_cache(maxsize=4096)
def strings(*texts: str) -> bytes:
    """Strings that recur, in a row, for a place that is aligned to 4."""
    row = b""
    for text in texts:
        row += bytes(-len(row) % 4) + _string(text)
    return row


def _string(text: str) -> bytes:
    data = text.encode() + b"\0"
    return len(data).to_bytes(4, "little") + data


@cache
def _layout(kinds: str) -> tuple[struct.Struct, int]:
    return struct.Struct(f"<{kinds}"), struct.calcsize(kinds.lstrip(digits)[0])
