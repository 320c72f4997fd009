"""The `ra` command. Each subcommand is the module of its name, and loads its heavy parts late."""

import gc
import io
import os
import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from ra_core.errors import InputError, RunError

COMMANDS = {
    "Play": ["new", "analyze", "run", "replay"],
    "Study": ["sweep", "reproduce", "promise", "bench"],
    "Set up": ["doctor", "gazebo"],
}
_EXTRA_OF = {
    "matplotlib": "viz",
    "PIL": "viz",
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
    try:
        build_app(sys.argv[1] if len(sys.argv) > 1 else "")(prog_name="ra")
    except InputError as error:
        _fail(error, status=2)
    except (RunError, OSError) as error:
        _fail(error, status=1)
    except ModuleNotFoundError as error:
        if not (extra := _EXTRA_OF.get(str(error.name).partition(".")[0])):
            raise
        _fail(f"this needs {error.name}: in a checkout, run `pip install '.[{extra}]'`", status=1)


def build_app(wanted: str = "") -> typer.Typer:
    """The command line. If `wanted` is a subcommand, the others are not loaded."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_ra)
    panel_of = {name: panel for panel, names in COMMANDS.items() for name in names}
    for name in [wanted] if wanted in panel_of else panel_of:
        module = import_module(f"{__name__}.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name, rich_help_panel=panel_of[name])
        else:
            app.command(name, rich_help_panel=panel_of[name])(module.command)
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
