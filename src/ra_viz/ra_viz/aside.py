"""A recording's writer in a process of its own, so that the game need not wait for the drawing."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from typing import Any

from ra_core.errors import RunError
from ra_core.scenario.state import Frame, Withdrawal
from ra_viz.bag.writer import Writer


def has_room() -> bool:
    """Whether there is a second core, and a process can start without importing all anew."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


class WriterAside:
    """Does what a `Writer` does, at most one commit behind. Its errors are raised that much later.

    If the game is killed, the other process writes what it was sent, and closes the bag.
    """

    def __init__(self, make: Callable[[], Writer]) -> None:
        context = multiprocessing.get_context("fork")
        (calls, self._calls), (self._replies, replies) = context.Pipe(False), context.Pipe(False)
        self._process = context.Process(target=self._serve, args=(make, calls, replies))
        with calls, replies:
            self._process.start()
        self._sound, self._behind = True, False

    def write(self, frame: Frame, withdrawn: Sequence[Withdrawal]) -> None:
        self._call("write", frame, withdrawn)

    def draw(self, frame: Frame) -> None:
        self._call("draw", frame)

    def commit(self) -> None:
        if self._behind:
            self._hear()
        self._call("commit")
        self._behind = True

    def close(self) -> None:
        self._calls.close()
        with self._replies:
            try:
                while not self._replies.closed and self._hear() != "close":
                    continue
            finally:
                self._process.join()

    def _call(self, *call: object) -> None:
        # A Ctrl-C may leave half a call in the pipe, after which no other can be read.
        if self._sound:
            self._sound = False
            try:
                self._calls.send(call)
            except BrokenPipeError:
                self.close()
            else:
                self._sound = True

    def _hear(self) -> object:
        try:
            reply = self._replies.recv()
        except EOFError:
            reply = RunError("the process that writes the recording was killed")
        if isinstance(reply, Exception):
            self._sound = False
            self._replies.close()
            raise reply
        return reply

    def _serve(self, make: Callable[[], Writer], calls: Connection, replies: Connection) -> None:
        self._calls.close()
        self._replies.close()
        # Another thread may have held the lock of a progress bar's stream at the fork.
        sys.stdout = sys.stderr = sys.__stderr__
        os.setpgid(0, 0)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGTTOU):
            signal.signal(number, signal.SIG_IGN)
        try:
            with closing(make()) as writer:
                while call := _next(calls):
                    getattr(writer, call[0])(*call[1:])
                    if call[0] == "commit":
                        _reply(replies, "commit")
            _reply(replies, "close")
        except Exception as error:
            _reply(replies, error)


def _next(calls: Connection) -> Any:
    with suppress(EOFError, OSError):
        return calls.recv()


def _reply(replies: Connection, reply: object) -> None:
    with suppress(BrokenPipeError):
        replies.send(reply)
