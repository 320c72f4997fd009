"""Starting gzserver and gzclient so that two runs never meet, and no process outlives its run."""

import contextlib
import os
import shutil
import socket
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from ra_gazebo.install import Gazebo

SOCKET = "firmware.socket"

# Only this process holds the other end of the standard input, so `read` returns when it closes
# that or dies, even by SIGKILL. The watcher then ends its own process group, with the program.
_WITH_LIFELINE = 'exec 3<&0; (read -r _ <&3; kill -s KILL 0) & exec "$@" 3<&- </dev/null'


def environment(gazebo: Gazebo, folder: Path) -> dict[str, str]:
    """The variables that give a run its own Gazebo, on loopback, which downloads nothing."""
    return {
        "GAZEBO_MASTER_URI": f"http://127.0.0.1:{_free_port()}",
        "GAZEBO_IP": "127.0.0.1",
        "IGN_IP": "127.0.0.1",
        "IGN_PARTITION": folder.name,
        "GAZEBO_MODEL_DATABASE_URI": "",
        "GAZEBO_PLUGIN_PATH": str(gazebo.plugin_folder()),
        "GAZEBO_RESOURCE_PATH": f"{folder}{os.pathsep}{gazebo.resources}",
        "RA_GAZEBO_SOCKET": str(folder / SOCKET),
    }


def window_environment(folder: Path) -> dict[str, str]:
    """Copy the key to the user's screen into `folder`, where a gzclient in a root can read it."""
    key = Path(os.environ.get("XAUTHORITY") or Path.home() / ".Xauthority")
    return {"XAUTHORITY": str(shutil.copy(key, folder))} if key.is_file() else {}


@contextlib.contextmanager
def running(
    command: list[str], variables: Mapping[str, str], log: Path
) -> Iterator[subprocess.Popen[bytes]]:
    """Run a program with the log's folder as its home, for as long as the block lasts."""
    with (
        log.open("wb") as output,
        subprocess.Popen(
            ["sh", "-c", _WITH_LIFELINE, "sh", *command],
            cwd=log.parent,
            env={**os.environ, **variables, "HOME": str(log.parent)},
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,  # Ctrl-C is for the run, which first stops the robots
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
