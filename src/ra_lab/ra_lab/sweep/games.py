"""One game of a sweep: what names it, and what is measured of it."""

import traceback
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ra_core.analysis import analyze
from ra_core.defence.allocation import Judge
from ra_core.errors import InputError, RunError
from ra_core.game import play
from ra_core.rules.margins import no_margins
from ra_core.rules.plugins import own_lines
from ra_core.scenario import Scenario
from ra_core.scenario.state import NOBODY, Assignment, Frame, State
from ra_lab.quiet import withdrawals_unlogged


class Game(NamedTuple):
    """What to play.

    Attributes:
        capture_radius: For every defender, in metres; None for the family's own.
        defence: A whole defence, in which case `allocator` is empty; and the other way round.
    """

    family: str
    defenders: int
    attackers: int
    capture_radius: float | None
    seed: int
    attack: str = "optimal"
    allocator: str = "mdea"
    defence: str = ""

    @property
    def setting(self) -> str:
        """As in `disc 6v12` or `disc 2v1, radius 3`."""
        radius = "" if self.capture_radius is None else f", radius {self.capture_radius:g}"
        return f"{self.family} {self.defenders}v{self.attackers}{radius}"

    def __str__(self) -> str:
        ours = f"defence {self.defence}" if self.defence else f"allocator {self.allocator}"
        return f"{self.setting}, seed {self.seed}, attack {self.attack}, {ours}"


class Score(NamedTuple):
    """How it went. docs/results.md describes each column."""

    captured: int
    reached: int
    active: int
    guaranteed_at_start: int
    ceiling: int
    promise_kept: bool
    withdrawn: int
    duration: float
    switches: int
    checks_at_start: int
    mean_checks: float
    scenario_id: str


def score(game: Game, scenario: Scenario) -> Score:
    """Play the ideal game.

    Raises:
        InputError: A strategy does not exist, or refuses the scenario.
        RunError: A strategy failed.
    """
    tally, allocator, defence = _Tally(scenario), game.allocator or "mdea", game.defence or None
    with blamed_on(game), withdrawals_unlogged():
        result = play(scenario, game.attack, allocator, game.seed, defence=defence, observe=tally)
    return Score(
        captured=len(result.captured),
        reached=len(result.reached),
        active=len(result.active),
        guaranteed_at_start=int(result.guaranteed_at_start),
        ceiling=tally.ceiling,
        promise_kept=bool(result.promise_kept),
        withdrawn=len(result.withdrawn),
        duration=round(float(result.duration), 6),
        switches=tally.switches,
        checks_at_start=int(tally.checks[0]),
        mean_checks=round(float(np.mean(tally.checks)), 2),
        scenario_id=scenario_id(scenario),
    )


def scenario_id(scenario: Scenario) -> str:
    """A checksum of the arena, the robots and their starts."""
    arena = scenario.domain, scenario.target, *scenario.obstacles
    shapes = [each.to_dict() for each in arena if each.compiled or not each.convex]
    robots = [(r.position, r.max_speed, r.capture_radius, r.priority) for r in scenario.robots]
    return f"x{zlib.crc32(repr((shapes, robots, scenario.time_limit)).encode()):08x}"


@contextmanager
def blamed_on(game: Game) -> Iterator[None]:
    """Turn whatever users' code raises into an error that names the game and the line."""
    try:
        yield
    except (InputError, RunError) as error:
        kind = InputError if isinstance(error, InputError) else RunError
        raise kind(f"{game}: {error}") from error
    except (Exception, SystemExit) as error:
        last = traceback.extract_tb(error.__traceback__)[-1]
        where = own_lines(error) or f" ({last.filename}, line {last.lineno})"
        raise RunError(f"{game}: {type(error).__name__}: {error}{where}") from error


class _Tally:
    """Watches a game for what its result does not hold."""

    def __init__(self, scenario: Scenario) -> None:
        self.checks: list[int] = []
        self.switches = self.ceiling = 0
        self._scenario = scenario
        self._last: Assignment | None = None

    def __call__(self, frame: Frame) -> None:
        state, assignment, last = frame.state, frame.decision.assignment, self._last
        if last is None:
            self.ceiling = _ceiling(self._scenario, state)
        elif assignment is last or not state.active.any():
            return
        else:
            left = last.attacker_of[last.attacker_of != assignment.attacker_of]
            self.switches += int(state.active[left[left != NOBODY]].sum())
        self._last = assignment
        self.checks.append(assignment.checks)


def _ceiling(scenario: Scenario, state: State) -> int:
    outpaced = (scenario.defender_speeds[:, None] < scenario.attacker_speeds).any()
    if outpaced or not scenario.arena.plain:
        return analyze(scenario).ceiling  # From the race, which a judge knows nothing of.
    faced, team = np.arange(len(state.attackers)), np.arange(len(state.defenders))
    return int(Judge(scenario, no_margins(scenario)).against_team(state, faced, team)[0].sum())
