"""How commands talk: results on stdout, progress and remarks on stderr."""

import json
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, redirect_stdout
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress


def progress_bar() -> "Progress":
    """A Rich progress display on stderr, to be used in a `with` statement."""
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        refresh_per_second=4,
    )


def spinner(text: str) -> AbstractContextManager[object]:
    """On a terminal, shows that work of unknown length goes on."""
    if not sys.stderr.isatty():
        return nullcontext()
    from rich.console import Console

    return Console(stderr=True).status(text)


def remark(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def stdout_reserved() -> AbstractContextManager[object]:
    """Send what users' strategies print to stderr, so that stdout holds the result alone."""
    return redirect_stdout(sys.stderr)


def count(number: int, noun: str) -> str:
    """As in `1 attacker` and `5 attackers`."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """As in `d1, d2 and d3`."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
