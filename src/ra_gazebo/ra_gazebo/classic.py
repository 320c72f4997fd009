"""Gazebo Classic 11: finding it, getting it, and how its programs are started."""

import os
import shutil
import socket
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ra_core.errors import RunError
from ra_gazebo import building

PLUGIN = "libra_firmware.so"
# gzclient 11.1 now and then crashes while it starts.
WINDOW = ["bash", "-c", "gzclient || { ((SECONDS < 20)) && gzclient; }"]
HOW_TO_GET = (
    "run `ra gazebo setup classic`. It unpacks Gazebo 11 from Debian's packages into your cache "
    "folder (2.2 GB, a few minutes), and needs Linux and "
    "`sudo apt install mmdebstrap uidmap debian-archive-keyring`"
)

_PACKAGES = "gazebo,libgazebo-dev,g++,cmake,make"

# Run as `sh -c SCRIPT sh ROOT FOLDER... -- COMMAND...` in a mount namespace of its own.
_ENTER_ROOT = """
set -e
root=$1; shift
while [ "$1" != -- ]; do mkdir -p "$root$1"; mount --rbind "$1" "$root$1"; shift; done; shift
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
unset LD_LIBRARY_PATH LD_PRELOAD CC CXX CMAKE_PREFIX_PATH PKG_CONFIG_PATH QT_PLUGIN_PATH
unset OGRE_RESOURCE_PATH
exec chroot "$root" env --chdir="$PWD" "$@"
"""


@dataclass(frozen=True)
class Classic:
    """An installed Gazebo Classic.

    Attributes:
        root: The Debian 11 root that holds it, or None for the one on the PATH.
    """

    root: Path | None = None

    name: ClassVar[str] = "classic"

    def __str__(self) -> str:
        return f"Gazebo Classic {f'in {self.root}' if self.root else 'on the PATH'}"

    @property
    def resources(self) -> Path:
        """The folder of Gazebo's shaders and materials, as its own programs see it."""
        return self._prefix / "share/gazebo-11"

    def command(self, *words: str) -> list[str]:
        """The command line that runs one of Gazebo's programs, or its compiler.

        Start it in a temporary folder: a root sees no others of the host's but the plugin's.
        """
        if self.root is None:
            return list(words)
        as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
        folders = ["/dev", "/proc", "/sys", "/tmp", tempfile.gettempdir(), str(building.plugins())]
        enter = ["sh", "-c", _ENTER_ROOT, "sh", str(self.root), *dict.fromkeys(folders), "--"]
        return ["unshare", "--mount", *as_root, *enter, *words]

    def plugin_folder(self) -> Path:
        """Where the firmware plugin is. Unless colcon built it, the first call does.

        Raises:
            RunError: It does not compile.
        """
        if self.root:
            edition = str(self)
        elif by_colcon := building.folder_with(PLUGIN, "GAZEBO_PLUGIN_PATH"):
            return by_colcon
        else:
            edition = f"{self._prefix} {(self._prefix / 'bin/gzserver').stat().st_mtime}"
        return building.cached_plugin(self.name, PLUGIN, self._prefix, edition, self.command)

    def environment(self, folder: Path) -> dict[str, str]:
        """The variables that give the run in this folder a Gazebo of its own, on loopback."""
        # conda-forge's build garbles its own defaults for OGRE and the models, and then crashes.
        ogre = self._prefix / "lib/OGRE"
        return {
            "GAZEBO_MASTER_URI": f"http://127.0.0.1:{_free_port()}",
            "GAZEBO_IP": "127.0.0.1",
            "GAZEBO_IP_WHITE_LIST": "127.0.0.1",
            "IGN_IP": "127.0.0.1",
            "IGN_PARTITION": folder.name,
            "GAZEBO_MODEL_DATABASE_URI": "",
            "GAZEBO_MODEL_PATH": str(self.resources / "models"),
            "GAZEBO_PLUGIN_PATH": str(self.plugin_folder()),
            "GAZEBO_RESOURCE_PATH": f"{folder}{os.pathsep}{self.resources}",
            "GAZEBO_SUPPRESS_EOL_WARNING": "1",
            "ALSOFT_DRIVERS": "none",  # or Gazebo opens the sound card
            **({"OGRE_RESOURCE_PATH": str(ogre)} if not self.root and ogre.is_dir() else {}),
        }

    def server(self, world: Path) -> list[str]:
        """The words for `command` that run a world."""
        return ["gzserver", "--verbose", "--minimal_comms", str(world)]

    def window(self) -> list[str]:
        """The words for `command` that show it."""
        return WINDOW

    @property
    def _prefix(self) -> Path:
        if self.root:
            return Path("/usr")
        return Path(shutil.which("gzserver") or "").resolve().parent.parent


def find() -> Classic | None:
    """The one on the PATH, or else the one that `build_root` made, or else None."""
    if shutil.which("gzserver"):
        return Classic()
    return Classic(_root()) if _root().exists() else None


def can_fetch() -> bool:
    return shutil.which("mmdebstrap") is not None


def build_root(mirror: str | None = None) -> Classic:
    """Unpack Debian 11, the last Debian with Gazebo Classic, into the user's cache folder.

    The root appears whole or not at all. Any user may do this: mmdebstrap then works in a user
    namespace, and hands over an archive so that the files are the user's own to delete.

    Args:
        mirror: A Debian mirror's address, in place of mmdebstrap's default.

    Raises:
        RunError: mmdebstrap is missing, or failed.
    """
    if not can_fetch():
        raise RunError(f"mmdebstrap is not installed: to get Gazebo Classic, {HOW_TO_GET}")
    # Debian 11's security archive is being wound up, and lists files that it no longer has.
    main_only = '--setup-hook=sed -i /security/d "$1/etc/apt/sources.list"'
    bootstrap = ["mmdebstrap", "--variant=apt", f"--include={_PACKAGES}", main_only, "bullseye"]
    unpack = 'set -o pipefail; "$@" | tar --extract --exclude="./dev/*"'
    partial = _root().with_suffix(".partial")
    with building.one_at_a_time(Classic.name):
        if not _root().exists():
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            command = ["bash", "-c", unpack, "bash", *bootstrap, "-", *filter(None, [mirror])]
            failure = "mmdebstrap could not make the Debian root"
            building.run(command, failure, partial, building.DOWNLOAD_LIMIT)
            partial.rename(_root())
    return Classic(_root())


def _root() -> Path:
    return building.cache() / "gazebo-root"


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
