"""Which Gazebo a name means, and getting one. Launch files use this, so it needs no library."""

from typing import Literal, overload

from ra_core.errors import InputError, RunError
from ra_gazebo import classic, harmonic
from ra_gazebo.classic import PLUGIN, Classic, build_root
from ra_gazebo.harmonic import Harmonic

__all__ = [
    "GAZEBOS",
    "HOW_TO_GET",
    "PLUGIN",
    "AnyGazebo",
    "Gazebo",
    "build_root",
    "find_gazebo",
    "get_gazebo",
    "installed_gazebos",
    "require_gazebo",
]

# `gazebo` is the one that is installed, and Classic if both are.
GAZEBOS = ("gazebo", "harmonic", "classic")
HOW_TO_GET = (
    "run `ra gazebo setup` (or `make gazebo` in a checkout), on Linux. With micromamba, mamba or "
    "conda it gets Gazebo Harmonic, and needs no root. With "
    "`sudo apt install mmdebstrap uidmap debian-archive-keyring` it gets Gazebo Classic"
)

AnyGazebo = Classic | Harmonic
Gazebo = Classic

_ADVICE = {"gazebo": HOW_TO_GET, "harmonic": harmonic.HOW_TO_GET, "classic": classic.HOW_TO_GET}


def installed_gazebos() -> list[AnyGazebo]:
    """Classic first."""
    return [gazebo for gazebo in (classic.find(), harmonic.find()) if gazebo]


@overload
def find_gazebo(name: Literal["classic"] = ...) -> Classic | None: ...
@overload
def find_gazebo(name: str) -> AnyGazebo | None: ...
def find_gazebo(name: str = "classic") -> AnyGazebo | None:
    """The installed Gazebo that one of `GAZEBOS` means, or None.

    Raises:
        InputError: No Gazebo has this name.
    """
    if name not in GAZEBOS:
        raise InputError(f"unknown Gazebo {name!r}: choose harmonic or classic")
    return next((each for each in installed_gazebos() if name in ("gazebo", each.name)), None)


@overload
def require_gazebo(name: Literal["classic"] = ...) -> Classic: ...
@overload
def require_gazebo(name: str) -> AnyGazebo: ...
def require_gazebo(name: str = "classic") -> AnyGazebo:
    """As `find_gazebo`, but raise a RunError that says how to get it."""
    gazebo = find_gazebo(name)
    if gazebo is None:
        which = "Gazebo" if name == "gazebo" else f"Gazebo {name.title()}"
        raise RunError(f"{which} is not installed: {_ADVICE[name]}")
    return gazebo


def get_gazebo(name: str, mirror: str | None = None) -> AnyGazebo:
    """Download that Gazebo. For `gazebo`, take the easiest way that this machine has.

    Args:
        mirror: A Debian mirror's address, for Classic.

    Raises:
        RunError: The machine lacks the tools, or they failed.
    """
    if name == "harmonic" or (name == "gazebo" and harmonic.can_fetch() and not mirror):
        return harmonic.fetch()
    if name == "classic" or mirror or classic.can_fetch():
        return build_root(mirror)
    raise RunError(
        "there is no tool here to get Gazebo with. For Harmonic, which needs no root, install "
        "micromamba, mamba or conda. For Classic, run "
        "`sudo apt install mmdebstrap uidmap debian-archive-keyring`. Then try again"
    )
