"""Choosing one option for each of a few defenders, so that together they cover every patch."""

from collections.abc import Iterator, Sequence

import numpy as np

from ra_core.numerics.arrays import Floats

LARGEST_COALITION = 3

# The search gives up after this many tries, so that it repeats and in doubt promises nothing.
_MOST_TRIES = 20_000

# A defender's place in the list, one of its options, and the patches that this covers as bits.
Option = tuple[int, int, int]


def smallest_cover(slacks: Sequence[Floats], level: float) -> list[tuple[int, int]] | None:
    """Defenders and their options, if some have more slack than `level` at every patch.

    Args:
        slacks: For each defender, what each of its options leaves at each patch (O, K).
    """
    covers = [each > level for each in slacks]
    counts = sum(each.sum(axis=0) for each in covers)
    if not np.all(counts):
        return None
    scarcest_first = np.argsort(counts)
    options = [
        (defender, option, bits)
        for defender, each in enumerate(covers)
        for option, bits in _widest(each[:, scarcest_first])
    ]
    tries = iter(range(_MOST_TRIES))
    for size in range(1, LARGEST_COALITION + 1):
        if chosen := _search(options, (1 << len(scarcest_first)) - 1, size, tries):
            return [(defender, option) for defender, option, _ in chosen]
    return None


def _widest(covers: np.ndarray) -> list[tuple[int, int]]:
    """The options that no other outdoes, each with its patches as bits."""
    rows = np.packbits(covers, axis=1, bitorder="little")
    sizes = covers.sum(axis=1)
    kept: list[tuple[int, int]] = []
    for option in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist():
        bits = int.from_bytes(rows[option], "little")
        if all(bits & ~wider for _, wider in kept):
            kept.append((option, bits))
    return kept


def _search(options: list[Option], left: int, size: int, tries: Iterator[int]) -> list[Option]:
    for option, _ in zip(options, tries, strict=False):
        defender, _, bits = option
        if not left & ~bits:
            return [option]
        if size > 1 and bits & left & -left:
            others = [
                other for other in options if other[0] != defender and other[2] & left & ~bits
            ]
            if rest := _search(others, left & ~bits, size - 1, tries):
                return [option, *rest]
    return []
