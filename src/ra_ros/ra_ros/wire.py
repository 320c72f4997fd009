"""Odometry, poses, twists and velocity targets as the bytes that DDS carries (CDR).

Every robot sends one of these and takes one in each tick. Building their nested Python objects
costs ten times the transport, and would cap the team's size, so nodes pass the bytes to rclpy.
The tests hold each function to rclpy's own serialisation.

CDR aligns each number to its size, counted from the end of a 4-byte preamble whose second byte
gives the byte order. A string is its length, its bytes and a zero.
"""

import struct
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ra_ros.ticks import SECOND

_PREAMBLE = b"\x00\x01\x00\x00"
_COVARIANCE = 36 * 8
_ODOMETRY = f"7d{_COVARIANCE}x6d"


def encode_odometry(stamp: int, frame: str, child_frame: str, motion: Sequence[float]) -> bytes:
    """`motion` is 13 numbers: position, quaternion (x, y, z, w), linear and angular velocity."""
    header = _header(stamp, frame, child_frame)
    return header + struct.pack(f"<{_ODOMETRY}{_COVARIANCE}x", *motion)


def decode_odometry(data: bytes) -> tuple[int, tuple[float, ...]]:
    """Return the stamp and the motion."""
    order = _byte_order(data)
    stamp, offset = _read_header(data, order, strings=2)
    return stamp, struct.unpack_from(order + _ODOMETRY, data, offset)


def decode_pose(data: bytes) -> tuple[int, tuple[float, ...]]:
    """Return a PoseStamped's stamp, and its position and quaternion."""
    order = _byte_order(data)
    stamp, offset = _read_header(data, order, strings=1)
    return stamp, struct.unpack_from(order + "7d", data, offset)


def decode_transforms(data: bytes) -> Iterator[tuple[int, str, str, tuple[float, ...]]]:
    """Yield the stamp, parent, child and pose of each transform in a TFMessage."""
    order, body = _byte_order(data), data[len(_PREAMBLE) :]
    offset = 4
    for _ in range(struct.unpack_from(order + "I", body)[0]):
        seconds, fraction = struct.unpack_from(order + "iI", body, offset)
        parent, offset = _read_string(body, order, offset + 8)
        child, offset = _read_string(body, order, offset)
        offset += -offset % 8
        yield (
            seconds * SECOND + fraction,
            parent,
            child,
            struct.unpack_from(order + "7d", body, offset),
        )
        offset += 7 * 8


def encode_twist(twist: Sequence[float], stamp: int | None, frame: str) -> bytes:
    """A TwistStamped, or with no stamp a Twist, from the forward, left, upward and yaw speeds."""
    header = _PREAMBLE if stamp is None else _header(stamp, frame)
    return header + struct.pack("<3d16xd", *twist)


def decode_twist(data: bytes, stamped: bool) -> tuple[int | None, tuple[float, ...]]:
    """Return the stamp, if there is one, and the twist's four numbers."""
    order = _byte_order(data)
    stamp, offset = _read_header(data, order, strings=1) if stamped else (None, len(_PREAMBLE))
    return stamp, struct.unpack_from(order + "3d16xd", data, offset)


def encode_targets(
    stamp: int,
    robots: Sequence[int],
    velocities: Sequence[float],
    opponents: Sequence[int] = (),
    waypoints: Sequence[float] = (),
    clearances: Sequence[float] = (),
) -> bytes:
    """An `ra_msgs/VelocityTargets`, from flat lists. Each coalition sends one a tick."""
    body = struct.pack("<iI", *divmod(stamp, SECOND))
    for kind, values in zip(
        "ididd", (robots, velocities, opponents, waypoints, clearances), strict=True
    ):
        padding = -(len(body) + 4) % 8 if values and kind == "d" else 0
        body += struct.pack(f"<I{padding}x{len(values)}{kind}", len(values), *values)
    return _PREAMBLE + body


def decode_targets(data: bytes) -> tuple[int, tuple[int, ...], tuple[float, ...]]:
    """Return the stamp, the robots and their velocities."""
    order, start = _byte_order(data), len(_PREAMBLE)
    seconds, fraction, count = struct.unpack_from(order + "iII", data, start)
    *robots, numbers = struct.unpack_from(f"{order}{count}iI", data, start + 12)
    length = 16 + 4 * count
    offset = start + length + (-length % 8 if numbers else 0)
    velocities = struct.unpack_from(f"{order}{numbers}d", data, offset)
    return seconds * SECOND + fraction, tuple(robots), velocities


def _header(stamp: int, *strings: str) -> bytes:
    return _PREAMBLE + struct.pack("<iI", *divmod(stamp, SECOND)) + _padded(strings)


@lru_cache(maxsize=4096)
def _padded(strings: tuple[str, ...]) -> bytes:
    body = b""
    for string in strings:
        text = string.encode() + b"\x00"
        body += bytes(-len(body) % 4) + struct.pack("<I", len(text)) + text
    return body + bytes(-len(body) % 8)


def _read_header(data: bytes, order: str, strings: int) -> tuple[int, int]:
    """Return the stamp, and where the numbers after the header begin."""
    start = len(_PREAMBLE)
    seconds, fraction = struct.unpack_from(order + "iI", data, start)
    length = 8
    for _ in range(strings):
        length += -length % 4
        length += 4 + struct.unpack_from(order + "I", data, start + length)[0]
    return seconds * SECOND + fraction, start + length + -length % 8


def _read_string(body: bytes, order: str, offset: int) -> tuple[str, int]:
    start = offset + -offset % 4 + 4
    end = start + struct.unpack_from(order + "I", body, start - 4)[0]
    return body[start : end - 1].decode(errors="replace"), end


def _byte_order(data: bytes) -> str:
    return "<" if data[1] & 1 else ">"
