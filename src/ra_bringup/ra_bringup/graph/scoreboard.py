"""The result so far, from the file in which the referee keeps it."""

import json
import math
import shutil
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ra_core.rules.faults import Fault
from ra_core.rules.result import Result
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Outcome, Withdrawal


class Scoreboard:
    """Follows the file, and tells `progress` of each change."""

    def __init__(
        self, file: Path, scenario: Scenario, progress: Callable[[Result], object] | None
    ) -> None:
        self._file, self._scenario, self._progress = file, scenario, progress
        self._text, self._earlier = "", 0

    def earlier_games(self, folder: str) -> Iterator[Result]:
        """Those that were played out since the last call. All that were left go to the folder."""
        while (file := self._file.with_stem(f"{self._file.stem}-{self._earlier + 1}")).exists():
            self._earlier += 1
            if folder:
                shutil.copy(file, folder)
            if (report := json.loads(file.read_text()))["finished"]:
                yield read_result(self._scenario, report)

    def final_result(self) -> Result | None:
        text = self._file.read_text() if self._file.exists() else ""
        if text == self._text:
            return None
        self._text, report = text, json.loads(text)
        result = read_result(self._scenario, report)
        if self._progress:
            self._progress(result)
        return result if report["finished"] else None


def read_result(scenario: Scenario, report: Mapping[str, Any]) -> Result:
    """The inverse of `Result.to_dict`."""
    attackers = {robot.name: index for index, robot in enumerate(scenario.attackers)}
    defenders = {robot.name: index for index, robot in enumerate(scenario.defenders)}
    return Result(
        scenario,
        outcomes=tuple(
            Outcome(o["time"], attackers[o["attacker"]], defenders.get(o["captured_by"], NOBODY))
            for o in report["outcomes"]
        ),
        guaranteed_at_start=report["guaranteed_at_start"],
        min_separation=math.inf if report["min_separation"] is None else report["min_separation"],
        duration=report["duration"],
        shut_out=tuple(attackers[name] for name in report.get("locked_out", ())),
        faults=tuple(Fault(**fault) for fault in report.get("faults", ())),
        withdrawn=tuple(
            Withdrawal(w["time"], attackers[w["attacker"]], w["cause"]) for w in report["withdrawn"]
        ),
        contacts=tuple(map(tuple, report["contacts"])),
    )
