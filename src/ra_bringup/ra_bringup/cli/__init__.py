"""The `ra` command. Each subcommand is the module of its name, and loads its heavy parts late."""

import gc
import io
import os
import sys
import warnings
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from ra_bringup import head_start
from ra_bringup.cli.help_page import Command, Group
from ra_core.errors import InputError, RunError
from ra_core.numerics.notice import before_compiling

COMMANDS = {
    "Play": ["new", "place", "analyze", "run", "replay"],
    "Study": ["sweep", "reproduce", "promise", "bench"],
    "Set up": ["doctor", "gazebo", "calibrate"],
}
_EXTRA_OF = {
    "matplotlib": "viz",
    "PIL": "viz",
    "cloudpickle": "lab",
    "distributed": "lab",
    "gymnasium": "lab",
    "pettingzoo": "lab",
}


def main() -> None:
    """Run `ra`. Bad input exits 2 and a failed run 1, each with one message and no traceback."""
    _start_lean()
    # Users' own `module:object` lie in the current directory. Last, so that they shadow nothing.
    sys.path.append(str(Path.cwd()))
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    wanted = sys.argv[1] if len(sys.argv) > 1 else ""
    if wanted in ("analyze", "run"):
        before_compiling[:] = [partial(head_start.start, with_filter=wanted == "run")]
    try:
        build_app(wanted)(prog_name="ra")
    except InputError as error:
        _fail(error, status=2)
    except Exception as error:
        _fail(_explained(error), status=1)


def _explained(error: Exception) -> str:
    """A failed run, a plug-in's fault or a missing extra. Anything else is raised again."""
    from ra_core.rules.plugins import own_lines

    if lines := own_lines(error):
        return f"a plug-in raised {type(error).__name__}: {error}{lines}"
    if isinstance(error, RunError | OSError):
        return str(error)
    missing = str(error.name) if isinstance(error, ModuleNotFoundError) else ""
    if extra := _EXTRA_OF.get(missing.partition(".")[0]):
        return f"this needs {missing}: in a checkout, run `pip install '.[{extra}]'`"
    raise error


def build_app(wanted: str = "") -> typer.Typer:
    """The command line. If `wanted` is a subcommand, the others are not loaded."""
    app = typer.Typer(
        cls=Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    app.callback()(_ra)
    panel_of = {name: panel for panel, names in COMMANDS.items() for name in names}
    for name in [wanted] if wanted in panel_of else panel_of:
        module = import_module(f"{__name__}.{name}")
        if hasattr(module, "app"):
            for command in module.app.registered_commands:
                command.cls = Command
            app.add_typer(module.app, name=name, cls=Group, rich_help_panel=panel_of[name])
        else:
            app.command(name, cls=Command, rich_help_panel=panel_of[name])(module.command)
    return app


def _start_lean() -> None:
    """Skip work that would take a good share of a short command's time."""
    # Imports make many objects and little garbage.
    gc.set_threshold(100_000)
    # Looking for pydantic's plug-ins would read the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")


def _print_version(asked: bool) -> None:
    if asked:
        from ra_bringup import __version__

        print(f"reach-avoid {__version__}")
        raise typer.Exit


def _ra(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Keep intruders out of a zone with a team of robots, and know beforehand how many it stops.

    Start with: ra run indoor
    """


def _fail(error: object, status: int) -> NoReturn:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(status)
