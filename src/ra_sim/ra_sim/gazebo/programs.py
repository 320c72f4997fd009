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
# gzclient 11.1 now and then crashes while it starts.
WINDOW = ["bash", "-c", "gzclient || { ((SECONDS < 20)) && gzclient; }"]

# Only this process holds the other end of the standard input, so `read` returns when it closes
# that or dies, even by SIGKILL. The watcher then tidies up, and ends its own process group.
_WITH_LIFELINE = """
folder=$1; shift
exec 3<&0
(read -r _ <&3; rm -rf -- "$folder"; kill -s KILL 0) &
exec "$@" 3<&- </dev/null
"""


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
        "ALSOFT_DRIVERS": "none",  # or Gazebo opens the sound card
        "RA_GAZEBO_SOCKET": str(folder / SOCKET),
    }


def prepare_window(folder: Path) -> dict[str, str]:
    """Give gzclient's home a window size and the key to the screen; return the variables for it."""
    (folder / ".gazebo").mkdir(exist_ok=True)
    (folder / ".gazebo/gui.ini").write_text("[geometry]\nx=0\ny=0\nwidth=1400\nheight=900\n")
    key = Path(os.environ.get("XAUTHORITY") or Path.home() / ".Xauthority")
    return {"XAUTHORITY": str(shutil.copy(key, folder))} if key.is_file() else {}


@contextlib.contextmanager
def running(
    gazebo: Gazebo, words: list[str], variables: Mapping[str, str], folder: Path
) -> Iterator[subprocess.Popen[bytes]]:
    """Run one of Gazebo's programs for as long as the block lasts.

    Args:
        folder: A temporary folder, which is its home, gets PROGRAM.log, and is removed after it.
    """
    with (
        (folder / f"{words[0]}.log").open("wb") as output,
        subprocess.Popen(
            ["sh", "-c", _WITH_LIFELINE, "sh", str(folder), *gazebo.command(*words)],
            cwd=folder,
            env={**os.environ, **variables, "HOME": str(folder)},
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
