"""The folder in which a run leaves its files. No run ever writes into another's."""

import json
from datetime import datetime
from itertools import chain, count
from pathlib import Path

from ra_core.errors import InputError, RunError
from ra_core.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario_file import scenario_text

SCENARIO_FILE = "scenario.yaml"
RESULT_FILE = "result.json"

_FILES_OF_A_RUN = {"scenario", "result", "recording", "replay", "logs"}


def open_run_folder(scenario: Scenario, out: Path | None, label: str) -> Path:
    """Take a folder for a run, and put the scenario in it.

    That is `out` itself, or a new folder inside it if it holds a run already. Without `out` it is
    a new one inside `runs`. New folders are named by `label` and the time.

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
    _write(folder / SCENARIO_FILE, scenario_text(scenario))
    return folder


def save_result(folder: Path, result: Result) -> None:
    _write(folder / RESULT_FILE, json.dumps(result.to_dict(), indent=2) + "\n")


def _claim(folder: Path) -> bool:
    """Whether the folder was free. Of two runs that start at once, only one finds it so."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(path.stem in _FILES_OF_A_RUN for path in folder.iterdir()):
        return False
    try:
        (folder / SCENARIO_FILE).touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise RunError(f"{path} cannot be written: {error.strerror}") from None
