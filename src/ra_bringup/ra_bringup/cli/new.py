"""`ra new`: a scenario to start from."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import typer

from ra_bringup.bundled import FOLDER, TEMPLATE, scenario_names
from ra_core.errors import InputError

SCHEMA_FILE = "scenario.schema.json"


def command(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("scenario.yaml"),
    like: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"Copy one of: {', '.join(scenario_names())}."),
    ] = None,
) -> None:
    """Write a commented scenario, and beside it the schema that gives editors completion."""
    from ra_core.scenario.file import json_schema

    if like is not None and like not in scenario_names():
        raise InputError(f"no bundled scenario is called {like!r}: {', '.join(scenario_names())}")
    text = (FOLDER / f"{like}.yaml" if like else TEMPLATE).read_text(encoding="utf-8")
    if not file.suffix and not file.is_dir():
        file = file.with_suffix(".yaml")
    if file.suffix.lower() == ".json":
        raise InputError(f"{file}: JSON cannot hold comments; name a .yaml file")

    if not _create(file, f"# yaml-language-server: $schema={SCHEMA_FILE}\n{text}"):
        raise InputError(f"{file} exists already; name another file")
    _create(file.with_name(SCHEMA_FILE), json.dumps(json_schema(), indent=2) + "\n")
    name = shlex.quote(str(file))
    print(f"Wrote {file}. Edit it, then:\n  ra analyze {name}\n  ra run {name}")


def _create(path: Path, text: str) -> bool:
    """Write the file unless it exists, and say whether it was written."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        if path.exists() and isinstance(error, FileExistsError):
            return False
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    return True
