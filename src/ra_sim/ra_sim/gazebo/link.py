"""This end of the local socket to the firmware plugin, whose source describes the packets."""

import json
import select
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ra_core.errors import RunError

Report = dict[str, Any]

_GLANCE = 0.1  # seconds that a paused Gazebo holds up the caller
_PATIENCE = 120.0  # seconds of silence from one that is not paused
_LONGEST_PACKET = 1 << 18
MAX_ROBOTS = 500  # whose report fits in one packet


class Link:
    """Sends numbered orders, and waits for the report that follows from them."""

    def __init__(self, path: Path, alive: Callable[[], bool]) -> None:
        """Listen at `path` until the plugin connects, while `alive` says that it still may.

        Raises:
            RunError: It did not connect. So do all methods, once Gazebo is gone.
        """
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
            listener.bind(str(path))
            listener.listen(1)
            deadline = time.monotonic() + _PATIENCE
            while not select.select([listener], [], [], _GLANCE)[0]:
                if not alive() or time.monotonic() > deadline:
                    raise RunError("Gazebo did not start, or did not load the firmware plugin")
            self._socket, _ = listener.accept()
        path.unlink()
        self._serial = 0
        self._paused = False
        self._contacts: set[tuple[str, str]] = set()

    def send(self, *orders: str) -> None:
        self._serial += 1
        with suppress(ConnectionError):  # `receive` says so
            self._socket.send(" ".join([str(self._serial), *orders]).encode())

    def receive(self, since: int) -> Report | None:
        """The first report made after packet number `since`, or None while Gazebo is paused.

        It carries the contacts of the older reports too, which are dropped.
        """
        while report := self._next():
            self._paused = report["paused"]
            if "robots" in report:
                self._contacts.update(map(tuple, report["contacts"]))
                if report["serial"] >= since:
                    report["contacts"], self._contacts = self._contacts, set()
                    return report
        return None

    @property
    def serial(self) -> int:
        """The number of the last packet sent."""
        return self._serial

    def close(self) -> None:
        """Hang up, upon which the plugin ends gzserver."""
        self._socket.close()

    def _next(self) -> Report | None:
        self._socket.settimeout(_GLANCE if self._paused else _PATIENCE)
        try:
            packet = self._socket.recv(_LONGEST_PACKET)
        except TimeoutError:
            if self._paused:
                return None
            raise RunError(f"Gazebo has not answered for {_PATIENCE:g} s") from None
        except ConnectionError:
            packet = b""
        if not packet:
            raise RunError("Gazebo ended during the game")
        report: Report = json.loads(packet)
        return report
