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
PATIENCE = 120.0  # seconds of silence, after which it has hung: a paused one keeps saying so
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
            deadline = time.monotonic() + PATIENCE
            while not select.select([listener], [], [], _GLANCE)[0]:
                if not alive():
                    raise RunError("Gazebo did not start")
                if time.monotonic() > deadline:
                    raise RunError(
                        f"Gazebo did not start, or did not load our plugin, in {PATIENCE:g} s"
                    )
            self._socket, _ = listener.accept()
        path.unlink()
        self._serial = 0
        self._paused = False
        self._silence = 0.0  # counted in glances, so that our own suspension does not add to it
        self._contacts: set[tuple[str, str]] = set()

    def send(self, *orders: str) -> None:
        self._serial += 1
        self._socket.settimeout(PATIENCE)
        with suppress(ConnectionError, TimeoutError):  # `receive` says so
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

    def wait(self, since: int) -> Report:
        """As `receive`, but sit out a pause, if it is short."""
        deadline = time.monotonic() + PATIENCE
        while not (report := self.receive(since)):
            if time.monotonic() > deadline:
                raise RunError(f"Gazebo stayed paused for {PATIENCE:g} s before the game began")
        return report

    @property
    def serial(self) -> int:
        """The number of the last packet sent."""
        return self._serial

    def close(self) -> None:
        """Hang up, upon which the plugin ends the server."""
        self._socket.close()

    def _next(self) -> Report | None:
        self._socket.settimeout(_GLANCE)
        while (packet := self._packet()) is None:
            self._silence += _GLANCE
            if self._silence > PATIENCE:
                raise RunError(f"Gazebo has not answered for {PATIENCE:g} s")
            if self._paused:
                return None
        self._silence = 0.0
        if not packet:
            raise RunError("Gazebo ended during the game")
        report: Report = json.loads(packet)
        return report

    def _packet(self) -> bytes | None:
        try:
            return self._socket.recv(_LONGEST_PACKET)
        except TimeoutError:
            return None
        except ConnectionError:
            return b""
