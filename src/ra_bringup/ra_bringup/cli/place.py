"""`ra place`: how many robots a zone needs, and where they stand."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ra_bringup.bundled import scenario_path
from ra_bringup.cli.help_page import OUTPUT, option
from ra_bringup.cli.options import JsonOption, ScenarioArgument, load
from ra_bringup.cli.terminal import count, print_json, remark, spinner, stdout_reserved
from ra_core.errors import InputError

if TYPE_CHECKING:
    from ra_core.placement import Placement


def command(
    scenario: ScenarioArgument,
    within: Annotated[
        float | None,
        typer.Option(
            metavar="METRES",
            help="Outside begins this far from the target. Default: at the nearest attacker.",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        option(OUTPUT, "Write the scenario with its team on the posts.", metavar="FILE"),
    ] = None,
    plot: Annotated[
        Path | None, option(OUTPUT, "Draw the posts, as PNG, SVG or PDF.", metavar="FILE")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Find where to post as few robots as it can, to keep out any number of attackers."""
    if within is not None and not 0 < within < float("inf"):
        raise InputError(f"--within must be a positive number of metres, not {within}")
    game = load(scenario)
    if out and out.resolve() in {Path(scenario_path(scenario)).resolve(), plot and plot.resolve()}:
        raise InputError(f"--out would overwrite {out}; name another file")

    from ra_core.placement import place

    with spinner("Placing"), stdout_reserved():
        placement = place(game, within)
    if plot:
        from ra_viz.placement import plot_placement

        plot_placement(placement, plot)
        remark(f"Wrote {plot}")
    if out:
        _write(placement, out)
        remark(f"Wrote {out}. Play it with: ra run {out} --allocator guard")
    if as_json:
        print_json(placement.to_dict())
    else:
        print("\n".join(_described(placement)))


def _write(placement: "Placement", path: Path) -> None:
    import json

    from ra_core.scenario import Scenario
    from ra_core.scenario.file.writer import scenario_text

    manned = Scenario.from_dict(placement.manned.to_dict())
    text = json.dumps(manned.to_dict()) if path.suffix.lower() == ".json" else scenario_text(manned)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None


def _described(placement: "Placement") -> Iterator[str]:
    scenario, posts, gaps = placement.scenario, placement.posts.tolist(), placement.gaps.tolist()
    outside = f"{placement.within:.3g} m or more from the target"
    if not posts:
        yield f"{scenario.name}: no post is needed. Nobody gets in from {outside}."
        return
    needed = f"{count(len(posts), 'robot')} like {scenario.defenders[0].name}"
    yield f"{scenario.name}: it takes {needed} to keep out all who start {outside}.\n"
    for post in posts:
        spot = ", ".join(f"{round(each, 3) + 0.0:.3f}" for each in post)
        yield f"  ({spot})" + "  gap: nobody is left for it" * (post in gaps)
    yield ""
    if placement.lower_bound == len(posts):
        yield "No fewer will do."
    else:
        yield f"These are not proved to be the fewest: the lower bound is {placement.lower_bound}."
    if gaps:
        yield f"The scenario has {count(len(scenario.defenders), 'defender')}: {len(gaps)} missing."
