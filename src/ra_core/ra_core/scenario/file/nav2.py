"""A Nav2 map's YAML file and image, read as `nav2_map_server` reads them."""

import warnings
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, BeforeValidator, Field

from ra_core.numerics.arrays import Point
from ra_core.scenario.file.document import read_document
from ra_core.scenario.file.limits import MAX_CELLS
from ra_core.scenario.file.problem import Lines, Problem, canonical, quote
from ra_core.scenario.file.site import is_file
from ra_core.scenario.file.values import Number, Pose, Positive, validated

FREE, OCCUPIED, UNKNOWN = 0, 100, -1
IMAGE_SUFFIXES = {".pgm", ".png", ".bmp", ".ppm", ".pbm", ".jpg", ".jpeg", ".tif", ".tiff"}
# In Pillow's names, where a PGM is a PPM.
_FORMATS = ["PPM", "PNG", "BMP", "JPEG", "TIFF"]

Share = Annotated[Number, Field(ge=0, le=1)]


class Grid(NamedTuple):
    """As a `nav_msgs/OccupancyGrid`: per cent (rows, columns), with row 0 at the origin."""

    occupancy: np.ndarray
    resolution: float
    origin: Point


class _Metadata(BaseModel, defer_build=True):
    image: str
    resolution: Positive
    origin: Pose
    free_thresh: Share
    occupied_thresh: Share
    negate: bool = False
    mode: Annotated[Literal["trinary", "scale", "raw"], BeforeValidator(canonical)] = "trinary"


def read_map(path: Path) -> Grid:
    """Raises `Problem`, which names the map's file and its line."""
    if path.suffix.lower() in IMAGE_SUFFIXES:
        raise Problem(f"{path.name} is an image; name the map's YAML file, which gives its scale")
    lines: Lines = {}
    try:
        values, lines = read_document(path)
        keys = _metadata(values)
        grey, opaque = _read_image(path.parent / keys.image)
    except Problem as problem:
        raise Problem(problem.describe(str(path), lines)) from None
    occupancy = _occupancy_by_shade(keys)[grey]
    if keys.mode != "raw":
        occupancy[~opaque] = UNKNOWN
    return Grid(occupancy[::-1], keys.resolution, tuple(keys.origin))


def check_size(columns: int, rows: int, *field: str) -> None:
    if columns * rows > MAX_CELLS:
        cause = f"{columns:,} by {rows:,} cells are more than the limit of {MAX_CELLS:,}"
        raise Problem(f"{cause}; crop the map, or coarsen it", *field)


def _metadata(values: Any) -> _Metadata:
    if not isinstance(values, dict) or not values.keys() & {"image", "resolution"}:
        raise Problem("is no Nav2 map, which has the keys `image`, `resolution` and `origin`")
    keys = validated(_Metadata, values)
    if keys.mode != "raw" and keys.free_thresh > keys.occupied_thresh:
        raise Problem(f"must not exceed occupied_thresh, {keys.occupied_thresh:g}", "free_thresh")
    return keys


def _occupancy_by_shade(keys: _Metadata) -> np.ndarray:
    """For each of the 256 greys. Single precision settles ties as the map server does."""
    shades = np.arange(256)
    if keys.mode == "raw":
        return np.where(shades <= OCCUPIED, shades, UNKNOWN).astype(np.int8)
    light = shades.astype(np.float32) / np.float32(255)
    dark = light if keys.negate else 1 - light
    free, occupied = np.float32(keys.free_thresh), np.float32(keys.occupied_thresh)
    scaled = np.floor(np.interp(dark, [free, occupied], [FREE, OCCUPIED]) + 0.5)
    between = scaled if keys.mode == "scale" else UNKNOWN
    return np.select([dark <= free, dark >= occupied], [FREE, OCCUPIED], between).astype(np.int8)


def _read_image(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Each pixel's grey from 0 to 255, and whether it is opaque."""
    from PIL import Image

    if not is_file(path):
        raise Problem(f"there is no file {path}", "image")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(path, formats=_FORMATS)
        with image:
            check_size(*image.size, "image")
            if image.mode.startswith("I"):  # 16 bits, which Pillow would clip to 8.
                deep = np.asarray(image)
                return (deep / 257).round().astype(np.uint8), deep != image.info.get("transparency")
            pixels = np.asarray(image.convert("RGBA").convert("LA"))
            return pixels[..., 0], pixels[..., 1] == 255
    except Problem:
        raise
    except Image.DecompressionBombError:
        cause = f"has more cells than the limit of {MAX_CELLS:,}"
    except Image.UnidentifiedImageError:
        cause = "is damaged, or is no PGM or PNG image"
    except PermissionError as error:
        cause = f"cannot be read: {error.strerror}"
    except (OSError, ValueError, SyntaxError) as error:
        cause = f"is damaged or cut short ({error})"
    raise Problem(f"{quote(path.name)} {cause}", "image")
