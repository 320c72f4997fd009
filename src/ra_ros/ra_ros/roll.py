"""Waiting for everyone's answer to a tick, but not for ever."""

import math
from collections.abc import Iterable


class Roll:
    """A roll call: who has yet to answer the present tick.

    A member that lets the patience run out is absent, and is not waited for again until it answers
    some newer tick. So a dead peer costs one wait and not one per tick, and a restarted one
    rejoins by itself.

    Attributes:
        deadline: When the open call ends, on the steady clock; infinite if none is open.
        absent: The members that are not waited for.
    """

    def __init__(self, patience: float) -> None:
        self.deadline = math.inf
        self.absent: set[int] = set()
        self._patience = patience
        self._stamp = 0
        self._missing: set[int] = set()
        self._answers: dict[int, int] = {}

    def call(self, stamp: int, members: Iterable[int], now: float) -> None:
        """Wait for answers to `stamp`. A call that replaces an open one keeps its deadline."""
        self._stamp = stamp
        self._missing = {each for each in members if self._answers.get(each) != stamp} - self.absent
        self.deadline = min(self.deadline, now + self._patience)

    def hear(self, member: int, stamp: int) -> None:
        if self._answers.get(member) != stamp:
            self._answers[member] = stamp
            self.absent.discard(member)
        if stamp == self._stamp:
            self._missing.discard(member)

    def heard(self, members: Iterable[int]) -> bool:
        """Whether each of them has ever answered."""
        return all(each in self._answers for each in members)

    def close(self, now: float) -> bool:
        """End the open call if all have answered or the time is up, and say whether it ended."""
        if self.deadline == math.inf or (self._missing and now < self.deadline):
            return False
        self.absent |= self._missing
        self.cancel()
        return True

    def cancel(self) -> None:
        self.deadline = math.inf
        self._missing = set()
