"""`ra replay`: a recorded game as a page, a GIF or a picture."""

from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.cli.terminal import remark
from ra_core.errors import InputError


def command(
    run: Annotated[
        Path,
        typer.Argument(metavar="RUN", help="The folder that `ra run` left, or its recording."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The page. By default, replay.html in the run's folder."),
    ] = None,
    gif: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Export the whole game as a GIF.")
    ] = None,
    frame: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Export one frame, as PNG, SVG or PDF.")
    ] = None,
    time: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="The game time of that frame. By default, the end."),
    ] = None,
) -> None:
    """Remake a run's replay page, or export a GIF or a frame."""
    if time is not None and not frame:
        raise InputError("--time chooses the moment for --frame, so it needs --frame FILE")
    for flag, path, endings in (("--out", out, (".html", ".htm")), ("--gif", gif, (".gif",))):
        if path and path.suffix.lower() not in endings:
            raise InputError(f"{path}: the name for {flag} must end in {endings[0]}")

    from ra_viz.recording import read_recording
    from ra_viz.replay import write_replay

    if out or not (gif or frame):
        print(write_replay(run, out))
    if gif or frame:
        from ra_viz.picture import write_frame, write_gif

        recording = read_recording(run)
        if not recording.finished:
            remark(f"The run was cut short at {recording.times[-1]:g} s.")
        if frame:
            print(write_frame(recording, frame, time))
        if gif:
            print(write_gif(recording, gif))
