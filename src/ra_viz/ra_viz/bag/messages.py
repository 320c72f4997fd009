"""The standard messages that the marker node and the recorder send, and their definitions."""

import math
import re
import struct
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ra_core.numerics.arrays import Floats
from ra_core.numerics.rows import lift
from ra_core.scenario.state import Frame
from ra_viz.bag.cdr import Decoder, Encoder, strings, time_of
from ra_viz.markers import WORLD_FRAME, Kind, Marker, fixed_frame
from ra_viz.stage import Stage

Table = NDArray[Any]

MARKER_ARRAY = "visualization_msgs/msg/MarkerArray"
TF_MESSAGE = "tf2_msgs/msg/TFMessage"
POINT_CLOUD = "sensor_msgs/msg/PointCloud2"
STRING = "std_msgs/msg/String"

_ADD, _DELETE_ALL = 0, 3
_EVERYTHING = Marker("", Kind.LINE_LIST, "#000000")
# The values of `sensor_msgs/PointField.datatype` count up through these from 1.
_FIELD_TYPES = [np.dtype(f"<{code}") for code in ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8")]
# A marker's unused fields. From texture_resource to uv_coordinates; from mesh_resource to the end.
_EMPTY_LIST, _EMPTY_TEXT, _ZERO_TIME, _FALSE = bytes(4), b"\1" + bytes(7), bytes(8), bytes(1)
_NO_TEXTURE = _EMPTY_TEXT + _ZERO_TIME + 2 * _EMPTY_TEXT + 2 * _EMPTY_LIST
_NO_MESH = 2 * _EMPTY_TEXT + _EMPTY_LIST + _FALSE
_POSITION, _POSE = struct.Struct("<3d"), struct.Struct("<7d")
_DIVIDER = "=" * 80 + "\nMSG: "


class Transform(NamedTuple):
    """Where the frame `child` is in `parent`, and by how many radians it is turned about z."""

    parent: str
    child: str
    position: Floats
    yaw: float = 0.0


def transforms_of(stage: Stage, frame: Frame, prefix: str = "game") -> list[Transform]:
    """A frame `prefix/NAME` for each robot: not its `base_link`, which has a parent already."""
    parent, robots = fixed_frame(stage), stage.scenario.robots
    poses = zip(robots, stage.positions(frame.state), frame.headings, strict=True)
    moving = [Transform(parent, f"{prefix}/{robot.name}", at, yaw) for robot, at, yaw in poses]
    arena = Transform(WORLD_FRAME, parent, lift(stage.origin))
    return moving if parent == WORLD_FRAME else [arena, *moving]


def encode_transforms(transforms: Sequence[Transform], stamp: int) -> bytes:
    out, when = Encoder(), time_of(stamp)
    out.sequence(len(transforms))
    for parent, child, position, yaw in transforms:
        out.raw(when + strings(parent, child))
        out.raw(_POSE.pack(*position.tolist(), 0, 0, math.sin(yaw / 2), math.cos(yaw / 2)), 8)
    return out.finish()


def encode_markers(markers: Sequence[Marker], stamp: int, frame: str) -> bytes:
    """An array that first clears the last one, so that a viewer can join or seek at any time."""
    out, when = Encoder(), time_of(stamp)
    seen: dict[str, int] = {}
    out.sequence(1 + len(markers))
    for marker in (_EVERYTHING, *markers):
        namespace, kind, colour, alpha, scale, points, position, text = vars(marker).values()
        number = seen[namespace] = seen.get(namespace, -1) + 1
        action = _DELETE_ALL if marker is _EVERYTHING else _ADD
        looks, tint = _looks(kind, colour, alpha, scale)
        out.raw(when + _identity(frame, namespace, number, kind, action))
        out.raw(_POSITION.pack(*position.tolist()) + looks, 8)
        out.sequence(len(points), np.asarray(points, "<f8").tobytes(), alignment=8)
        out.sequence(len(points) if tint else 0, tint * len(points))
        out.raw(_ending(text))
    return out.finish()


@lru_cache(maxsize=1024)
def _identity(frame: str, namespace: str, number: int, kind: Kind, action: int) -> bytes:
    """A marker's fields from after its stamp to before its pose."""
    names = strings(frame, namespace)
    return names + bytes(-len(names) % 4) + struct.pack("<3i", number, kind, action)


@lru_cache(maxsize=1024)
def _looks(kind: Kind, colour: str, alpha: float, scale: float) -> tuple[bytes, bytes]:
    """A marker's fields from its orientation to before its points, and each point's colour."""
    # Of a text's scale, RViz 2 takes x as the width of a space.
    across = scale * (0.35 if kind is Kind.TEXT else 1)
    # RViz lights triangles, and so blackens their backs, unless each corner has its own colour.
    tinted = kind is Kind.TRIANGLE_LIST
    rgb = [channel / 255 for channel in bytes.fromhex(colour[1:])]
    looks = struct.pack("<7d4f", 0, 0, 0, 1, across, scale, scale, *rgb, 1 if tinted else alpha)
    # The last two are lifetime and frame_locked.
    return looks + _ZERO_TIME + _FALSE, struct.pack("<4f", *rgb, alpha) * tinted


@lru_cache(maxsize=1024)
def _ending(text: str) -> bytes:
    """A marker's fields after its points' colours."""
    words = strings(text)
    return _NO_TEXTURE + words + bytes(-len(words) % 4) + _NO_MESH


def encode_table(table: Table, stamp: int) -> bytes:
    """A structured array as a point cloud, which names its own columns."""
    out = Encoder()
    out.header(stamp, WORLD_FRAME)
    out.raw(_layout(table.dtype, len(table)))
    out.sequence(table.nbytes, table.tobytes() + _FALSE)  # is_dense
    return out.finish()


@lru_cache(maxsize=8)
def _layout(row: np.dtype[Any], count: int) -> bytes:
    """A point cloud's fields from its height to its row_step."""
    out, columns = Encoder(), dict(row.fields or {})
    out.numbers("III", 1, count, len(columns))
    for name, (kind, offset, *_) in columns.items():
        out.string(name)
        out.numbers("IB", offset, 1 + _FIELD_TYPES.index(kind))
        out.numbers("I", 1)
    out.numbers("?", False)  # is_bigendian
    out.numbers("II", row.itemsize, row.itemsize * count)
    return out.fields()


def decode_table(data: bytes) -> Table:
    source, columns = Decoder(data), {}
    source.numbers("iI")
    source.string()
    for _ in range(source.numbers("III")[2]):
        name, (offset, kind), _ = source.string(), source.numbers("IB"), source.numbers("I")
        columns[name] = (_FIELD_TYPES[kind - 1], offset)
    source.numbers("?")
    kinds, offsets = zip(*columns.values(), strict=True)
    layout: Any = {"names": list(columns), "formats": kinds, "offsets": offsets}
    row = np.dtype(layout | {"itemsize": source.numbers("II")[0]})
    return np.frombuffer(source.octets(), row)


def encode_string(text: str) -> bytes:
    out = Encoder()
    out.string(text)
    return out.finish()


def decode_string(data: bytes) -> str:
    return Decoder(data).string()


def definition(kind: str) -> str:
    """A message type's fields followed by those of each type that it uses, as bags hold them."""
    known = _definitions()
    needed = [kind.replace("/msg/", "/")]
    for name in needed:
        used: Iterable[str] = dict.fromkeys(re.findall(r"\w+/\w+", known[name]))
        needed += [each for each in used if each not in needed]
    return known[needed[0]] + "".join(f"{_DIVIDER}{name}\n{known[name]}" for name in needed[1:])


@cache
def _definitions() -> dict[str, str]:
    text = files(__package__).joinpath("definitions.txt").read_text(encoding="ascii")
    blocks = (block.strip().partition("\n") for block in text.split("\n\n")[1:])
    return {name: f"{fields}\n" for name, _, fields in blocks}
