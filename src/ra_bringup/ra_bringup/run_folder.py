"""The folder in which a run leaves its files. No run ever writes into another's."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import chain, count
from pathlib import Path

from ra_core.errors import InputError
from ra_core.rules.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario.file import scenario_text
from ra_viz.files import replacing
from ra_viz.recording import read_recording

SCENARIO_FILE = "scenario.yaml"
RESULT_FILE = "result.json"

_FILES_OF_A_RUN = [SCENARIO_FILE, RESULT_FILE, "recording", "replay.html", "logs"]


@contextmanager
def run_folder(scenario: Scenario, out: Path | None, label: str) -> Iterator[Path]:
    """Take a folder for a run, and put the scenario in it.

    That is `out` itself, or a new folder inside it if it holds a run already. Without `out` it is
    a new one inside `runs`. New folders are named by `label` and the time. A run that is
    refused before its game begins gives the folder back, for the corrected command to have.

    Raises:
        InputError: The folder cannot be made.
        RunError: It cannot be written to.
    """
    stamped = (out or Path("runs")) / f"{label[:60]}-{datetime.now():%Y%m%d-%H%M%S}"
    numbered = (Path(f"{stamped}-{number}") for number in count(2))
    try:
        folder = next(filter(_claim, chain([out] if out else [], [stamped], numbered)))
    except OSError as error:
        raise InputError(f"{stamped.parent} cannot hold the run: {error.strerror}") from None
    with replacing(folder / SCENARIO_FILE) as draft:
        draft.write_text(scenario_text(scenario), encoding="utf-8")
    try:
        yield folder
    except InputError:
        if not holds_a_game(folder):
            _release(folder)
        raise


def save_result(folder: Path, result: Result) -> None:
    with replacing(folder / RESULT_FILE) as draft:
        draft.write_text(json.dumps(result.to_dict(), indent=2) + "\n")


def _claim(folder: Path) -> bool:
    """Whether the folder was free. Of two runs that start at once, only one finds it so."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(os.path.lexists(folder / name) for name in _FILES_OF_A_RUN):
        return False
    try:
        (folder / SCENARIO_FILE).touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def holds_a_game(folder: Path) -> bool:
    try:
        read_recording(folder)
    except InputError:
        return False
    return True


def _release(folder: Path) -> None:
    (folder / SCENARIO_FILE).unlink(missing_ok=True)
    for name in ("recording", "logs"):
        shutil.rmtree(folder / name, ignore_errors=True)
    if folder.resolve() != Path.cwd():
        with suppress(OSError):
            folder.rmdir()
