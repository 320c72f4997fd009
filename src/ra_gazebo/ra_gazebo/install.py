"""Finding Gazebo Classic 11, getting it where there is none, and building the plugin for it."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ra_core.errors import RunError

PLUGIN = "libra_firmware.so"
HOW_TO_GET = (
    "run `ra gazebo setup` (or `make gazebo` in a checkout). It unpacks Gazebo 11 from Debian's "
    "packages into your cache folder (2.2 GB, a few minutes), and needs Linux and "
    "`sudo apt install mmdebstrap uidmap debian-archive-keyring`"
)

_SOURCES = Path(__file__).with_name("firmware")
_PACKAGES = "gazebo,libgazebo-dev,g++,cmake,make,pkg-config"

# Run as `sh -c SCRIPT sh ROOT FOLDER... -- COMMAND...` in a mount namespace of its own.
_ENTER_ROOT = """
set -e
root=$1; shift
while [ "$1" != -- ]; do mkdir -p "$root$1"; mount --rbind "$1" "$root$1"; shift; done; shift
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
unset LD_LIBRARY_PATH LD_PRELOAD CC CXX CMAKE_PREFIX_PATH PKG_CONFIG_PATH QT_PLUGIN_PATH
exec chroot "$root" env --chdir="$PWD" "$@"
"""


@dataclass(frozen=True)
class Gazebo:
    """An installed Gazebo.

    Attributes:
        root: The Debian 11 root that holds it, or None for the system's own.
    """

    root: Path | None = None

    def __str__(self) -> str:
        return f"Gazebo Classic {f'in {self.root}' if self.root else 'on the PATH'}"

    @property
    def resources(self) -> Path:
        """The folder of Gazebo's shaders and materials, as its own programs see it."""
        prefix = Path("/usr") if self.root else Path(shutil.which("gzserver") or "").parent.parent
        return prefix / "share/gazebo-11"

    def command(self, *words: str) -> list[str]:
        """The command line that runs one of Gazebo's programs, or its compiler.

        Start it in a temporary folder: a root sees no others of the host's but the plugin's.
        """
        if self.root is None:
            return list(words)
        as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
        shared = dict.fromkeys(["/dev", "/proc", "/sys", "/tmp", tempfile.gettempdir()])
        enter = ["sh", "-c", _ENTER_ROOT, "sh", str(self.root), *shared, str(_plugins()), "--"]
        return ["unshare", "--mount", *as_root, *enter, *words]

    def plugin_folder(self) -> Path:
        """Where the firmware plugin is. Unless colcon built it, the first call does (a minute).

        Raises:
            RunError: It does not compile.
        """
        if self.root is None:
            for folder in filter(None, os.environ.get("GAZEBO_PLUGIN_PATH", "").split(os.pathsep)):
                if Path(folder, PLUGIN).exists():
                    return Path(folder)
        sources = b"".join(path.read_bytes() for path in sorted(_SOURCES.iterdir()))
        built = _plugins() / hashlib.sha256(sources + str(self).encode()).hexdigest()[:16]
        with _one_at_a_time():
            if not (built / PLUGIN).exists():
                self._build_plugin(built)
        return built

    def _build_plugin(self, destination: Path) -> None:
        with tempfile.TemporaryDirectory(prefix="ra-firmware-") as folder:
            shutil.copytree(_SOURCES, Path(folder, "source"))
            failure = "the Gazebo plugin did not build (it needs g++, cmake and libgazebo-dev)"
            for words in (["-S", "source", "-DCMAKE_BUILD_TYPE=Release"], ["--build", "."]):
                _run(self.command("cmake", *words), failure, folder)
            destination.mkdir(exist_ok=True)
            Path(shutil.copy(Path(folder, PLUGIN), destination / "partial")).rename(
                destination / PLUGIN
            )


def find_gazebo() -> Gazebo | None:
    """The system's Gazebo, or else the one that `build_root` made, or else None."""
    if shutil.which("gzserver"):
        return Gazebo()
    return Gazebo(_root()) if _root().exists() else None


def require_gazebo() -> Gazebo:
    """As `find_gazebo`, but raise a RunError that says how to get it."""
    gazebo = find_gazebo()
    if gazebo is None:
        raise RunError(f"Gazebo is not installed: {HOW_TO_GET}")
    return gazebo


def build_root(mirror: str | None = None) -> Gazebo:
    """Unpack Debian 11, the last Debian with Gazebo Classic, into the user's cache folder.

    The root appears whole or not at all. Any user may do this: mmdebstrap then works in a user
    namespace, and hands over an archive so that the files are the user's own to delete.

    Args:
        mirror: A Debian mirror's address, in place of mmdebstrap's default.

    Raises:
        RunError: mmdebstrap is missing, or failed.
    """
    if not shutil.which("mmdebstrap"):
        raise RunError(f"mmdebstrap is not installed: to get Gazebo, {HOW_TO_GET}")
    # Debian 11's security archive is being wound up, and lists files that it no longer has.
    main_only = '--setup-hook=sed -i /security/d "$1/etc/apt/sources.list"'
    bootstrap = ["mmdebstrap", "--variant=apt", f"--include={_PACKAGES}", main_only, "bullseye"]
    unpack = 'set -o pipefail; "$@" | tar --extract --exclude="./dev/*"'
    partial = _root().with_suffix(".partial")
    with _one_at_a_time():
        if not _root().exists():
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            command = ["bash", "-c", unpack, "bash", *bootstrap, "-", *filter(None, [mirror])]
            _run(command, "mmdebstrap could not make the Debian root", str(partial))
            partial.rename(_root())
    return Gazebo(_root())


def _cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "reach-avoid")


def _root() -> Path:
    return _cache() / "gazebo-root"


def _plugins() -> Path:
    return _cache() / "gazebo-plugins"


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    import fcntl  # here, so that `ra doctor` can look for Gazebo on any system

    _plugins().mkdir(parents=True, exist_ok=True)
    with (_plugins() / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _run(command: Sequence[str], failure: str, folder: str) -> None:
    try:
        subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    except OSError as error:
        raise RunError(f"{failure}: {error}") from error
    except subprocess.CalledProcessError as error:
        last_words = "\n".join(error.stderr.splitlines()[-20:])
        raise RunError(f"{failure}:\n{last_words}") from error
