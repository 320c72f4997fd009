"""CDR, the encoding of ROS 2 messages, in little-endian order.

After a 4-byte preamble, each number is aligned to its own size. A sequence is its length and its
members; a string is a sequence of bytes that ends in a zero. Whole arrays go in as they lie in
memory: an object for each point of a mesh would take a hundred times as long.
"""

import struct
from typing import Any

_PREAMBLE = b"\x00\x01\x00\x00"
SECOND = 1_000_000_000


class Encoder:
    """Appends fields in order. `kinds` are `struct` codes, the widest first."""

    def __init__(self) -> None:
        self._body = bytearray()

    def numbers(self, kinds: str, *values: float) -> None:
        self._body += bytes(-len(self._body) % struct.calcsize(kinds[0]))
        self._body += struct.pack(f"<{kinds}", *values)

    def sequence(self, count: int, members: bytes = b"", alignment: int = 1) -> None:
        self.numbers("I", count)
        if members:
            self._body += bytes(-len(self._body) % alignment) + members

    def string(self, text: str) -> None:
        data = text.encode() + b"\0"
        self.sequence(len(data), data)

    def header(self, stamp: int, frame: str) -> None:
        """A `std_msgs/Header`, with the stamp in nanoseconds."""
        self.numbers("iI", *divmod(stamp, SECOND))
        self.string(frame)

    def finish(self) -> bytes:
        return _PREAMBLE + self._body


class Decoder:
    """Takes fields in order. Data that ends too soon raises `struct.error`."""

    def __init__(self, data: bytes) -> None:
        self._body, self._at = memoryview(data)[len(_PREAMBLE) :], 0

    def numbers(self, kinds: str) -> tuple[Any, ...]:
        start = self._at + -self._at % struct.calcsize(kinds[0])
        self._at = start + struct.calcsize(f"<{kinds}")
        return struct.unpack_from(f"<{kinds}", self._body, start)

    def octets(self) -> bytes:
        (count,) = self.numbers("I")
        self._at += count
        return bytes(self._body[self._at - count : self._at])

    def string(self) -> str:
        return self.octets()[:-1].decode()
