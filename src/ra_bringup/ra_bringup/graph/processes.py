"""A graph's processes: started, heard, restarted, and all ended."""

import ctypes
import json
import os
import re
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ra_bringup.graph.nodes import GraphOptions, NodeSpec
from ra_core.numerics.notice import COMPILING, say_compiling

# Seconds for a process to end by itself before it is killed. Gazebo and a recording take longest.
_FAREWELL = 15.0
_PR_SET_PDEATHSIG = 1
_LOG_LINE = re.compile(r"\[(?P<level>[A-Z]+)\] \[[\d.]+\] \[[^]]*\]: (?P<text>.*)")

# One thread each: the nodes already outnumber the cores, and idle pools spin.
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "PYTHONUNBUFFERED": "1",
    "RCUTILS_COLORIZED_OUTPUT": "0",
    "RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{severity}] [{time}] [{name}]: {message}",
}


def command_of(node: NodeSpec, options: GraphOptions) -> list[str]:
    command = [sys.executable, "-m", node.module, "--ros-args", "--disable-external-lib-logs"]
    command += ["-r", f"__node:={node.name}", "-r", f"__ns:=/{options.namespace.strip('/')}"]
    for key, value in node.parameters.items():
        command += ["-p", f"{key}:={json.dumps(value, ensure_ascii=False)}"]
    return command + (["--params-file", options.params_file] if options.params_file else [])


class Processes:
    """Child processes by name. Each one's output goes to `NAME.log` in the folder `logs`, if any.

    Args:
        warn: Told of each warning that a node logs.

    Attributes:
        running: Those that `ended` has not reported yet.
        last_words: Each one's last fatal message or, failing that, last line of plain output.
    """

    def __init__(
        self, environment: Mapping[str, str], logs: Path | None, warn: Callable[[str], None]
    ) -> None:
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        self.last_words: dict[str, str] = {}
        self.logs = logs
        if logs:
            logs.mkdir(parents=True, exist_ok=True)
        self._environment = {**os.environ, **_ENVIRONMENT, **environment}
        self._warn = warn
        self._outputs = selectors.DefaultSelector()
        self._unfinished: dict[str, bytes] = {}
        self._fatal: set[str] = set()

    def start(self, name: str, command: list[str], told: bool = False) -> None:
        """Start one. If it is to be `told` things, it gets a standard input."""
        child = self.running[name] = subprocess.Popen(
            command,
            env=self._environment,
            stdin=subprocess.PIPE if told else subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            preexec_fn=_prepare_child,
        )
        assert child.stdout
        self._outputs.register(child.stdout, selectors.EVENT_READ, name)

    def tell(self, name: str, word: str) -> None:
        """Write a line to its standard input, unless it has ended."""
        if (child := self.running.get(name)) and child.stdin:
            with suppress(OSError):
                os.write(child.stdin.fileno(), f"{word}\n".encode())

    def listen(self, seconds: float) -> None:
        """Take the first output that comes within this time."""
        for key, _ in self._outputs.select(seconds):
            if data := os.read(key.fd, 1 << 16):
                self._take(key.data, data)
            else:
                self._outputs.unregister(key.fileobj)
                key.fileobj.close()  # type: ignore[union-attr]

    def ended(self) -> dict[str, int]:
        """The exit codes of those that have ended since the last call; minus a signal's number."""
        codes = {name: child.poll() for name, child in self.running.items()}
        ended = {name: code for name, code in codes.items() if code is not None}
        if ended:
            self.listen(0)
        for name in ended:
            self._forget(name)
        return ended

    def wait(self, names: Collection[str], seconds: float) -> None:
        """Until these have ended, or the time is up."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and any(self.running[n].poll() is None for n in names):
            self.listen(0.02)

    def stop(self, names: Iterable[str]) -> dict[str, int]:
        """Ask these to end, wait, and kill any that will not. Return the exit codes."""
        children = {name: self.running[name] for name in names}
        for child in children.values():
            child.send_signal(signal.SIGINT)
            child.send_signal(signal.SIGCONT)
        self.wait(children, _FAREWELL)
        for name, child in children.items():
            child.kill()
            child.wait()
            self._forget(name)
        self.listen(0)
        return {name: child.returncode for name, child in children.items()}

    def close(self) -> None:
        for key in list(self._outputs.get_map().values()):
            key.fileobj.close()  # type: ignore[union-attr]
        self._outputs.close()

    def _forget(self, name: str) -> None:
        if pipe := self.running.pop(name).stdin:
            pipe.close()

    def _take(self, name: str, data: bytes) -> None:
        if self.logs:
            # A full disk must not end the game through its logs.
            with suppress(OSError), (self.logs / f"{name}.log").open("ab") as log:
                log.write(data)
        *lines, self._unfinished[name] = (self._unfinished.get(name, b"") + data).split(b"\n")
        for line in filter(None, (each.decode(errors="replace").strip() for each in lines)):
            logged = _LOG_LINE.match(line)
            if line == COMPILING:
                say_compiling()
            elif logged and logged["level"] == "FATAL":
                self._fatal.add(name)
                self.last_words[name] = logged["text"]
            elif logged and logged["level"] in ("WARN", "ERROR"):
                self._warn(f"{name}: {logged['text']}")
            elif not logged and name not in self._fatal:
                self.last_words[name] = line


def _prepare_child() -> None:
    # In a group of its own a child misses the terminal's Ctrl-C, so the parent chooses the order.
    os.setpgid(0, 0)
    # The robots must stop even if the parent is killed outright.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
