"""Starting a server and its window so that two runs never meet, and no process outlives its run."""

import contextlib
import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from ra_gazebo.classic import WINDOW as WINDOW
from ra_gazebo.install import AnyGazebo

SOCKET = "firmware.socket"

# Both Gazebos know the addresses of their model libraries by heart, and reach them through
# libcurl. Given a proxy of a kind that does not exist, it fails before it looks anything up.
_NO_DOWNLOADS = {
    **dict.fromkeys(["http_proxy", "https_proxy", "all_proxy"], "offline://offline"),
    **dict.fromkeys(["no_proxy", "NO_PROXY"], ""),
}

# Only this process holds the other end of the standard input, so `read` returns when it closes
# that or dies, even by SIGKILL. The watcher then tidies up, and ends its own process group.
_WITH_LIFELINE = """
folder=$1; shift
exec 3<&0
(read -r _ <&3; rm -rf -- "$folder"; kill -s KILL 0) &
exec "$@" 3<&- </dev/null
"""


def environment(gazebo: AnyGazebo, folder: Path) -> dict[str, str]:
    """The variables that give a run its own Gazebo, on loopback, which downloads nothing."""
    return {**gazebo.environment(folder), **_NO_DOWNLOADS, "RA_GAZEBO_SOCKET": str(folder / SOCKET)}


def prepare_window(folder: Path) -> dict[str, str]:
    """Give the window's home a size and the key to the screen; return the variables for it."""
    (folder / ".gazebo").mkdir(exist_ok=True)
    (folder / ".gazebo/gui.ini").write_text("[geometry]\nx=0\ny=0\nwidth=1400\nheight=900\n")
    key = Path(os.environ.get("XAUTHORITY") or Path.home() / ".Xauthority")
    return {"XAUTHORITY": str(shutil.copy(key, folder))} if key.is_file() else {}


@contextlib.contextmanager
def running(
    gazebo: AnyGazebo, words: list[str], variables: Mapping[str, str], folder: Path, log: str = ""
) -> Iterator[subprocess.Popen[bytes]]:
    """Run one of Gazebo's programs for as long as the block lasts.

    Args:
        folder: A temporary folder, which is its home and is removed after it.
        log: The file there that gets its output; by default PROGRAM.log.
    """
    with (
        (folder / (log or f"{words[0]}.log")).open("wb") as output,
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


def last_words(log: Path) -> str:
    """The end of a program's log, without its colours, to follow the message of an error."""
    text = re.sub(r"\x1b\[[\d;]*m", "", log.read_text(errors="replace")) if log.exists() else ""
    return f". It said:\n{text[-2000:].strip()}" if text.strip() else ""
