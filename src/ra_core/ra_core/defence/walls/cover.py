"""Choosing one option for each of a few defenders, so that together they cover every patch."""

from collections import defaultdict
from functools import cache

import numpy as np

from ra_core.numerics.arrays import Flags, Floats

LARGEST_COALITION = 3

# The search gives up after this many tries, so that it repeats and in doubt promises nothing.
_MOST_TRIES = 20_000

# A defender's place in the list, one of its options, and the patches that this covers as bits.
Option = tuple[int, int, int]


def smallest_cover(slacks: Floats, level: float) -> list[tuple[int, int]] | None:
    """Defenders and their options, if some have more slack than `level` at every patch.

    Args:
        slacks: What each defender's options leave at each patch (T, O, K).
    """
    covers = slacks > level
    counts = covers.sum(axis=(0, 1))
    if not counts.all():
        return None
    scarcest_first = np.argsort(counts)
    options = _widest(covers.take(scarcest_first, axis=2))
    covering = cache(lambda patch: [option for option in options if option[2] & patch])
    tries, most = iter(range(_MOST_TRIES)), max(bits.bit_count() for _, _, bits in options)

    def search(left: int, size: int, taken: tuple[int, ...]) -> list[tuple[int, int]] | None:
        if left.bit_count() > size * most:
            return None
        for (defender, option, bits), _ in zip(covering(left & -left), tries, strict=False):
            if defender in taken:
                continue
            if not (rest := left & ~bits):
                return [(defender, option)]
            if size > 1 and (more := search(rest, size - 1, (*taken, defender))):
                return [(defender, option), *more]
        return None

    for size in range(1, LARGEST_COALITION + 1):
        if chosen := search((1 << len(counts)) - 1, size, ()):
            return chosen
    return None


def _widest(covers: Flags) -> list[Option]:
    """Each defender's options that no other of its own outdoes."""
    sizes = covers.sum(axis=2)
    defenders, options = np.nonzero(sizes)
    order = np.lexsort((-sizes[defenders, options], defenders))
    defenders, options = defenders[order], options[order]
    rows = np.packbits(covers[defenders, options], axis=1, bitorder="little")
    width, packed = rows.shape[1], rows.tobytes()
    bits = [int.from_bytes(packed[k : k + width], "little") for k in range(0, len(packed), width)]
    listed = list(zip(defenders.tolist(), options.tolist(), bits, strict=True))
    if covers.shape[1] == 1:
        return listed
    kept: dict[int, list[Option]] = defaultdict(list)
    for option in listed:
        if all(option[2] & ~wider for _, _, wider in kept[option[0]]):
            kept[option[0]].append(option)
    return [option for own in kept.values() for option in own]
