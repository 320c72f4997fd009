"""The manual's commands and snippets, run as a reader would run them.

Each page gets an empty folder, with the checkout's `examples` and `.venv` in it. Its `sh` and
`python` blocks run there in order, and its Python blocks share their variables. A comment on the
line before a block changes that:

    <!-- not run: the reason -->    its `ra` commands are only checked for unknown options
    <!-- file: NAME -->             it is saved under that name, for later blocks to use
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
import typer

from ra_bringup.cli import build_app

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(
    r"^(?:<!-- (not run|file): ([^\n]+) -->\n+)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL
)
NEEDS = {
    "ros": r"--ros\b|\brclpy\b",
    "gazebo": r"--sim gazebo|ra gazebo (setup|measure)|\"gazebo\"",
}


class Block(NamedTuple):
    directive: str
    argument: str
    language: str
    code: str


def blocks_to_run(page):
    blocks = map(Block._make, BLOCK.findall(page.read_text()))
    return [
        block
        for block in blocks
        if block.directive == "file" or (not block.directive and block.language in ("sh", "python"))
    ]


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def with_its_markers(page):
    code = "".join(block.code for block in blocks_to_run(page))
    marks = [getattr(pytest.mark, name) for name, sign in NEEDS.items() if re.search(sign, code)]
    return pytest.param(page, marks=marks, id=page.name)


def commands(group=None, name="ra"):
    """Each subcommand's full name, with its options."""
    group = group or typer.main.get_command(build_app())
    yield name, {flag for each in group.params for flag in each.opts + each.secondary_opts}
    for word, command in getattr(group, "commands", {}).items():
        yield from commands(command, f"{name} {word}")


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / ".venv").symlink_to(sys.prefix)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, f"{command[-1]}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@pytest.mark.parametrize("page", [with_its_markers(page) for page in PAGES if blocks_to_run(page)])
@pytest.mark.usefixtures("readers_folder")
def test_no_command_or_snippet_fails(page):
    variables = {"__name__": "__main__"}
    for block in blocks_to_run(page):
        if block.directive == "file":
            Path(block.argument).write_text(block.code)
        elif block.language == "python":
            exec(compile(block.code, page.name, "exec"), variables)
        else:
            run("bash", "-e", "-o", "pipefail", "-c", block.code)


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
@pytest.mark.usefixtures("readers_folder")
def test_every_example_runs_and_says_something(example):
    assert run(sys.executable, example).strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_page_names_a_command_or_option_that_does_not_exist(page):
    options_of = dict(commands())
    for line in re.findall(r"(?:^|`|bin/)(ra [a-z][^`\n#|;&]*)", page.read_text(), re.MULTILINE):
        words = line.split()
        name = next(filter(options_of.__contains__, (" ".join(words[:n]) for n in (3, 2))), None)
        assert name, line
        assert set(re.findall(r"(?<![\w-])--[a-z-]+", line)) <= options_of[name] | {"--help"}, line


def test_no_option_is_missing_from_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    undocumented = [
        (name, flag) for name, flags in commands() for flag in flags if flag not in manual
    ]
    assert undocumented == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_dead(page):
    dead = []
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            dead.append((path, anchor))
    assert dead == []


def test_every_picture_is_shown():
    manual = "".join(map(prose, PAGES))
    pictures = [path for path in ROOT.glob("docs/images/*") if path.suffix in (".png", ".gif")]
    assert [path.name for path in pictures if f"images/{path.name}" not in manual] == []


def test_the_source_names_no_page_that_does_not_exist():
    sources = [*ROOT.glob("src/*/package.xml"), *ROOT.glob("src/*/ra_*/**/*.py")]
    named = {name for path in sources for name in re.findall(r"docs/[\w-]+\.md", path.read_text())}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
