"""Analyses and results in words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ra_bringup.cli.terminal import count

if TYPE_CHECKING:
    from ra_core.analysis import Analysis
    from ra_core.defence.on_robots import OnRobots
    from ra_core.rules.margins import Margins
    from ra_core.rules.result import Result
    from ra_core.scenario import Scenario

# As a share of the domain's size.
_NOTABLE = 1e-3


def describe_analysis(analysis: Analysis, on_robots: OnRobots | None = None) -> str:
    """Who is stopped by whom, who cannot be, and by what margin."""
    scenario = analysis.scenario
    fates = [(each.name, _prospect(analysis, j)) for j, each in enumerate(scenario.attackers)]
    for j in set(analysis.stopped) - set(on_robots.stopped) if on_robots else ():
        crowded = on_robots and j in on_robots.crowded_out
        why = ": others can come to rest in the way" if crowded else ""
        fates[j] = fates[j][0], f"{fates[j][1]}, but is not promised on these robots{why}"
    return _report(scenario, fates, [*_guarantees(analysis), *_net_of_dynamics(on_robots)])


def describe_result(result: Result) -> str:
    """Who was captured and by whom, in time order, and what became of the promise."""
    scenario = result.scenario
    fates = [
        (
            scenario.attackers[each.attacker].name,
            f"was captured by {scenario.defenders[each.defender].name} at {each.time:.1f} s"
            if each.captured
            else f"reached the target at {each.time:.1f} s",
        )
        for each in result.outcomes
    ]
    waiting = dict.fromkeys(result.locked_out, "is locked out, and can only wait")
    end = "the game was given up" if result.faults else "time ran out"
    fates += [(n, waiting.get(n, f"was still in play when {end}")) for n in result.active]
    return _report(scenario, fates, _summary(result))


def _report(scenario: Scenario, fates: list[tuple[str, str]], closing: Iterable[str]) -> str:
    defenders = count(len(scenario.defenders), "defender")
    attackers = count(len(scenario.attackers), "attacker")
    heading = f"{scenario.name}: {defenders} against {attackers}, in {scenario.dimension}D"
    width = max((len(name) for name, _ in fates), default=0)
    table = "\n".join(f"  {name:{width}} {fate}" for name, fate in fates)
    return "\n\n".join(filter(None, [heading, table, "\n".join(closing)]))


def _prospect(analysis: Analysis, attacker: int) -> str:
    from ra_core.scenario.reasons import why_stopped

    defenders = analysis.scenario.defenders
    for outcome in analysis.outcomes:
        if outcome.attacker == attacker and outcome.captured:
            return f"starts captured by {defenders[outcome.defender].name}"
        if outcome.attacker == attacker:
            return "cannot be stopped: it starts in the target"
    if reason := why_stopped(analysis.scenario, analysis.assignment, attacker):
        return reason + _by_what_margin(analysis, attacker)
    if analysis.stoppable[attacker]:
        return f"is not promised: {_hope(analysis, attacker)}, but {_why_not(analysis, attacker)}"
    entry = _spot(analysis.waypoints[attacker])
    return f"cannot be stopped if it plays its best: it can be first to the target at {entry}"


def _by_what_margin(analysis: Analysis, attacker: int) -> str:
    """Outside the paper's arena it is the slack of a plan, and no distance from the target."""
    clearance = analysis.pair_clearances.get(attacker, math.inf)
    if not math.isfinite(clearance):
        return ""
    margin = _metres(_rounded_down(clearance))
    if analysis.scenario.arena.plain:
        return f", at least {margin} short of the target"
    return f", with {margin} to spare"


def _hope(analysis: Analysis, attacker: int) -> str:
    clearance = analysis.clearances[attacker]
    if analysis.scenario.arena.plain:
        return f"the whole team could hold it {_metres(clearance)} short"
    if not math.isfinite(clearance):
        return "it seems to have no way to the target"
    return f"it loses every race to the target by {_metres(clearance)} or more"


def _why_not(analysis: Analysis, attacker: int) -> str:
    if not math.isfinite(analysis.clearances[attacker]):
        return "a gap is too narrow to be sure"
    if not analysis.scenario.capture_radii.any():
        return "a capture radius of 0 earns no promise"
    scenario, holders = analysis.scenario, list(analysis.active_defenders[attacker])
    if (scenario.defender_speeds[holders] < scenario.attacker_speeds[attacker]).any():
        return "only if it were as fast"
    if not (analysis.scenario.arena.plain or _has_a_plan(analysis, attacker)):
        return "no plan covers every way in"
    busy = {member for coalition in analysis.assignment.winning.values() for member in coalition}
    idle = busy.isdisjoint(analysis.active_defenders[attacker])
    return "the allocator does not use it" if idle else "its defenders are needed elsewhere"


def _has_a_plan(analysis: Analysis, attacker: int) -> bool:
    import numpy as np

    from ra_core.defence.allocation import Judge
    from ra_core.rules.margins import no_margins

    judge, state = Judge(analysis.scenario, no_margins(analysis.scenario)), analysis.state
    return bool(judge.against_team(state, np.array([attacker]), judge.eligible(state))[0][0])


def describe_margins(scenario: Scenario, margins: Margins) -> Iterator[str]:
    """Why a run will promise less, or count arrivals earlier, than its user may expect."""
    yield from short_radii(scenario, margins, dynamic=False)
    yield from early_arrivals(scenario, margins)


def short_radii(scenario: Scenario, margins: Margins, dynamic: bool) -> Iterator[str]:
    """If the margins are those of the robots' dynamics, with the radius that would do."""
    from ra_core.defence.on_robots import least_usable_radius

    needed = margins.steering + margins.reserve
    short = [i for i, each in enumerate(scenario.defenders) if each.capture_radius <= needed[i]]
    if short:
        first = scenario.defenders[short[0]]
        others = f" and {count(len(short) - 1, 'other defender')}" if short[1:] else ""
        least = least_usable_radius(scenario, short[:1]) if dynamic else None
        yield (
            f"{first.name}{others} can earn no promise: the capture radius, "
            f"{_metres(first.capture_radius)}, is too small for a run's time step and dynamics."
            + (f" It takes at least {_metres(least)}." if least else "")
        )


def early_arrivals(scenario: Scenario, margins: Margins) -> Iterator[str]:
    if margins.arrival > _NOTABLE * scenario.size:
        yield f"An attacker has arrived once it is within {_metres(margins.arrival)} of the target."


def _guarantees(analysis: Analysis) -> Iterator[str]:
    attackers, figures = len(analysis.scenario.attackers), analysis.to_dict()
    if fence := figures["fence"]:
        posts = (f"{name} at {_spot(post)}" for name, post in fence["posts"].items())
        yield f"Posts: {', '.join(posts)}."
    for name, (one, other) in figures["gates"].items():
        yield f"Gate: {name} between {_spot(one)} and {_spot(other)}."
    yield f"Guaranteed: {analysis.guaranteed} of {attackers} can never arrive, whatever they do."
    yield f"Ceiling: against optimal attackers, no defence stops more than {analysis.ceiling}."
    if (analysis.scenario.priorities != 1).any():
        total = analysis.scenario.priorities.sum()
        yield f"By priority, {figures['guaranteed_priority']:g} of {total:g} is guaranteed."
    if figures["proved_optimal"]:
        yield "No other assignment guarantees more."
    elif figures["upper_bound"] is not None:
        yield f"Time ran out: another assignment might be worth up to {figures['upper_bound']:g}."


def _net_of_dynamics(on_robots: OnRobots | None) -> Iterator[str]:
    if on_robots is None:
        yield "This is for ideal points. `ra run` promises net of the robots' dynamics."
        return
    attackers, promised = len(on_robots.scenario.attackers), len(on_robots.stopped)
    yield f"That is for ideal points. Net of these robots' dynamics: {promised} of {attackers}."
    if least := on_robots.least_capture_radius:
        yield f"The least capture radius that earns a pair a promise from here is {_metres(least)}."


def _summary(result: Result) -> Iterator[str]:
    attackers = result.scenario.attackers
    if result.faults:
        yield from (fault.describe() for fault in result.faults)
        yield "This game does not count."
        return
    yield f"Captured {len(result.captured)} of {len(attackers)} in {result.duration:.1f} s."
    if result.locked_out:
        yield f"Locked out: {len(result.locked_out)}."
    yield (
        f"The promise at the start was to stop {result.guaranteed_at_start}, "
        f"and it was {'kept' if result.promise_kept else 'BROKEN'}."
    )
    for lost in result.withdrawn:
        yield lost.describe(result.scenario)
    if math.isfinite(result.min_separation):
        yield f"No two robots' centres came nearer than {_metres(result.min_separation)}."
    for time, first, second in result.contacts:
        yield f"At {time:.1f} s {first} touched {second}."


def _spot(point: Iterable[float]) -> str:
    """As in "(1.00, -0.25)"."""
    return "(" + ", ".join(f"{round(each, 2) + 0.0:.2f}" for each in point) + ")"


def _metres(length: float) -> str:
    """Three significant digits, for arenas of any size."""
    return f"{length:.3g} m" if length < 100 else f"{length:,.0f} m"


def _rounded_down(length: float) -> float:
    """To three significant digits, but not for the solver's last few."""
    unit = 10.0 ** (math.floor(math.log10(length)) - 2)
    return math.floor(length / unit + 1e-3) * unit
