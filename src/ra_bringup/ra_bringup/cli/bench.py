"""`ra bench`: our speed beside CVXPY's, measured in one run."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ra_bringup.cli.options import JsonOption, load
from ra_bringup.cli.terminal import print_json, progress_bar
from ra_core.errors import InputError

if TYPE_CHECKING:
    from ra_lab.bench import Comparison


def command(
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PART",
            help="cold, warm, allocation, scale, game, filter, guard, startup, walls or recording; "
            "or lockstep, which needs a Gazebo and runs only when named.",
        ),
    ] = None,
    ros: Annotated[bool, typer.Option("--ros", help="Measure the ROS graph instead.")] = False,
    arena: Annotated[
        str | None,
        typer.Option(metavar="SCENARIO", help="Your own, for the part `walls` or for --ros."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Tiny sizes, to see that it runs.")
    ] = False,
    json: JsonOption = False,
) -> None:
    """Time the solver, the allocators and the filter against their alternatives."""
    if ros:
        _bench_graph(arena, quick, json)
        return
    from ra_lab.bench import PARTS, peak_megabytes

    usual: dict[str, Callable[[bool], Iterator[Comparison]]]
    usual = {
        **PARTS,
        "walls": partial(_compare_walls, arena or "office"),
        "recording": _compare_recording,
    }
    parts = only or (["walls"] if arena else list(usual))
    choices = {**usual, "lockstep": _compare_lockstep}
    if unknown := [part for part in parts if part not in choices]:
        raise InputError(f"there is no part {unknown[0]!r}; the choices are {', '.join(choices)}")
    with progress_bar() as bar:
        rows = [
            row for part in bar.track(parts, description="Timing") for row in choices[part](quick)
        ]
    sizes = {"allocation": 20 if quick else 500, "scale": 30 if quick else 5000}
    memory = {
        p: peak_megabytes(n) for p, n in sizes.items() if p in parts and sys.platform == "linux"
    }
    if json:
        listed = [asdict(row) | {"ratio": row.ratio, "met": row.met} for row in rows]
        peaks = {"peak_megabytes": memory.get("allocation"), "swarm_megabytes": memory.get("scale")}
        print_json({"comparisons": listed} | peaks)
        return
    _print_table(["work", "against", "ours", "theirs", "ratio"], [_cells(row) for row in rows])
    for part, megabytes in memory.items():
        print(f"Peak memory at {sizes[part]:,} a side: {megabytes:.0f} MB.")


def _compare_lockstep(quick: bool) -> Iterator["Comparison"]:
    from ra_gazebo.install import installed_gazebos, require_gazebo
    from ra_lab.bench.lockstep import compare_lockstep

    require_gazebo("gazebo")
    return compare_lockstep(load("indoor"), [each.name for each in installed_gazebos()], quick)


def _compare_walls(arena: str, quick: bool) -> Iterator["Comparison"]:
    from ra_lab.bench.walls import compare_walls

    return compare_walls(load(arena), quick)


def _compare_recording(quick: bool) -> Iterator["Comparison"]:
    from ra_lab.bench.recording import compare_recording

    return compare_recording(map(load, ["indoor", "outdoor"]), quick)


def _bench_graph(arena: str | None, quick: bool, json: bool) -> None:
    from ra_bringup.graph.bench import measure, measure_graph

    with progress_bar() as bar:
        playing = map(measure, [load(arena)]) if arena else measure_graph(quick)
        games = list(bar.track(playing, description="Playing"))
    if json:
        print_json({"graph": [asdict(game) | {"holds": game.holds} for game in games]})
        return
    rows = [
        [
            game.game,
            f"{game.median:.0%}",
            f"{game.p99:.0%}",
            f"{game.real_time_factor:.2f}",
            f"{game.command_rate:.1f} Hz",
            f"{game.allocation_rate:.1f} Hz",
            "yes" if game.holds else "no",
        ]
        for game in games
    ]
    _print_table(["game", "median", "p99", "real time", "commands", "allocations", "holds"], rows)
    print("The median and p99 are from odometry to command, as shares of the 20 ms tick.")


def _cells(row: "Comparison") -> list[str]:
    if row.unit != "seconds":
        return [row.work, row.against, f"{row.ours:.1f}", f"{row.theirs:.1f}", f"{row.ratio:.1%}"]
    times = _duration(row.ours), _duration(row.theirs)
    return [row.work, row.against, *times, _ratio(row.ratio)]


def _ratio(ratio: float) -> str:
    if ratio < 1:
        return f"{1 / ratio:.3g} × as long"
    return f"{ratio:,.0f} ×" if ratio >= 10 else f"{ratio:.2g} ×"


def _duration(seconds: float) -> str:
    unit, name = (1, "s") if seconds >= 1 else (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "µs")
    return f"{seconds / unit:.3g} {name}"


def _print_table(header: list[str], rows: list[list[Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(*header, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console(width=None if sys.stdout.isatty() else 200).print(table)
