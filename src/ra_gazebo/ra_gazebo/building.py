"""The cache folder, and the long commands that fill it: downloads, and the plugin's build."""

import hashlib
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ra_core.errors import RunError

DOWNLOAD_LIMIT, _BUILD_LIMIT = 7200.0, 900.0  # s

_SOURCES = Path(__file__).with_name("firmware")
_STDERR = 2


def cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "reach-avoid")


def plugins() -> Path:
    return cache() / "gazebo-plugins"


def folder_with(file: str, variable: str) -> Path | None:
    """The first folder of a search path in the environment that has this file."""
    folders = map(Path, filter(None, os.environ.get(variable, "").split(os.pathsep)))
    return next((folder for folder in folders if (folder / file).exists()), None)


def cached_plugin(
    name: str, file: str, prefix: Path, edition: str, command: Callable[..., list[str]]
) -> Path:
    """The folder of a Gazebo's plugin, which the first call builds.

    Args:
        name: `classic` or `harmonic`.
        file: The plugin's.
        prefix: Where that Gazebo is installed, as its compiler sees it.
        edition: Differs for each Gazebo that needs a build of its own.
        command: Makes a command line that runs beside that Gazebo.

    Raises:
        RunError: It does not compile.
    """
    sources = b"".join(path.read_bytes() for path in sorted(_SOURCES.iterdir()))
    built = plugins() / hashlib.sha256(sources + edition.encode()).hexdigest()[:16]
    if (built / file).exists():
        return built
    failure = (
        f"the plugin for Gazebo {name.title()} did not build "
        "(it needs g++, cmake, make and Gazebo's development files)"
    )
    settings = [
        "-DCMAKE_BUILD_TYPE=Release",
        f"-DRA_GAZEBO={name}",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    ]
    with one_at_a_time(name), tempfile.TemporaryDirectory(prefix="ra-firmware-") as folder:
        if not (built / file).exists():
            shutil.copytree(_SOURCES, Path(folder, "source"))
            for words in (["-S", "source", *settings], ["--build", "."]):
                run(command("cmake", *words), failure, Path(folder), _BUILD_LIMIT)
            built.mkdir(exist_ok=True)
            Path(shutil.copy(Path(folder, file), built / "partial")).rename(built / file)
    return built


@contextmanager
def one_at_a_time(name: str) -> Iterator[None]:
    """Keep other processes from fetching or building for this Gazebo meanwhile."""
    import fcntl  # here, so that `ra doctor` can look for Gazebo on any system

    plugins().mkdir(parents=True, exist_ok=True)
    with (plugins() / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def run(
    command: Sequence[str], failure: str, folder: Path, limit: float, *, shown: bool = False
) -> None:
    """Run a command for `limit` seconds at most.

    Args:
        shown: Let it write its progress to stderr. Otherwise a failure quotes its last lines.

    Raises:
        RunError: It failed or took too long. The message begins with `failure`.
    """
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        try:
            status = _exit_status(command, folder, limit, _STDERR if shown else log.fileno())
        except OSError as error:
            raise RunError(f"{failure}: {error}") from error
        if status != 0:
            log.seek(0)
            ending = f"had not ended after {limit:g} s" if status is None else "failed"
            last_words = "".join(log.readlines()[-20:]) or "See its messages above."
            raise RunError(f"{failure}: the command {ending}.\n{last_words.rstrip()}")


def _exit_status(command: Sequence[str], folder: Path, limit: float, output: int) -> int | None:
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        start_new_session=True,  # so that its children can be ended with it
    ) as process:
        try:
            return process.wait(limit)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if process.returncode is None:
                _end_group(process)


def _end_group(leader: subprocess.Popen[bytes]) -> None:
    """Gently at first, since mmdebstrap has mounts to undo."""
    for sign in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(leader.pid, sign)
            leader.wait(20)
