"""Names for the array types, and the few vector operations that every module needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Point = tuple[float, ...]

# In an array of robots' indices, the place of none.
NOBODY = -1


def lengths(vectors: Floats) -> Floats:
    """The Euclidean norm along the last axis."""
    result: Floats = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return result


def limit_speed(velocities: Floats, speeds: Floats) -> Floats:
    """Shorten each velocity (K, n) that exceeds its speed (K,)."""
    return velocities * (speeds / np.maximum(lengths(velocities), speeds))[:, None]


def frozen(values: Any, dtype: type = np.float64) -> NDArray[Any]:
    """A read-only copy, safe to share."""
    array: NDArray[Any] = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array
