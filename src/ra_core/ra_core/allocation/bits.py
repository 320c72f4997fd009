"""Sets of small integers held as the bits of an int."""

from collections.abc import Iterable, Iterator


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def as_bits(items: Iterable[int]) -> int:
    return sum(1 << item for item in items)
