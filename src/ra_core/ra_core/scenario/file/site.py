"""Where a scenario stands, on the disk and on the globe, and what its files have cost so far."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ra_core.geometry.earth import Origin
from ra_core.scenario.file.problem import Problem


@dataclass(frozen=True)
class Site:
    """What a shape depends on beyond its own keys. `doubts` gathers the warnings."""

    folder: Path = Path()
    origin: Origin | None = None
    doubts: list[Problem] = field(default_factory=list)
    _spent: Counter[str] = field(default_factory=Counter)

    def find(self, name: str) -> Path:
        path = self.folder / (Path(name).expanduser() if name.startswith("~/") else name)
        if not is_file(path):
            raise Problem(f"there is no file {path}; paths are relative to the scenario's file")
        return path

    def require_origin(self) -> Origin:
        if self.origin is None:
            raise Problem(
                "latitude and longitude need the place where x and y are zero: "
                "add `origin: {lat: ..., lon: ...}` to the scenario"
            )
        return self.origin

    def spend(self, count: int, what: str, limit: int, cure: str) -> None:
        """Count against a limit on the whole scenario."""
        self._spent[what] += count
        if self._spent[what] > limit:
            raise Problem(
                f"that makes {self._spent[what]:,} {what}, and the limit is {limit:,}; {cure}"
            )


def is_file(path: Path) -> bool:
    """A pipe or a device is none: reading it might never end."""
    try:
        return path.is_file()
    except OSError as error:
        raise Problem(f"{path} cannot be read: {error.strerror}") from None
