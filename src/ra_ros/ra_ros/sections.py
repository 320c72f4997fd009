"""Sections of a parameter file that miss our nodes by a little. ROS ignores them in silence."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError

NODES = (
    *("simulator", "referee", "allocator", "coordinators", "defence", "attackers"),
    *("defender_safety", "attacker_safety", "deadman", "markers", "recorder"),
)
# What the executables and packages are called, where the nodes are not.
_OTHER_NAMES = {"safety": "defender_safety or attacker_safety", "defenders": "defender_safety"}


def doubtful_sections(arguments: Sequence[str], namespace: str) -> Iterator[str]:
    """A warning for each, in the files of a node's command line."""
    for flag, file in pairwise(arguments):
        if flag == "--params-file":
            try:
                document = YAML(typ="base").load(Path(file))
            except (OSError, ValueError, YAMLError):
                continue  # ROS has read it, and has the last word on its syntax.
            for section in _sections(document):
                if meant := _meant(section, namespace.strip("/")):
                    yield f"{file}: the section {section} is of no node; did you mean {meant}?"


def _sections(document: Any, above: str = "") -> Iterator[str]:
    for key, value in document.items() if isinstance(document, Mapping) else ():
        if key == "ros__parameters":
            yield above
        else:
            yield from _sections(value, f"{above}/{key.strip('/')}")


def _meant(section: str, namespace: str) -> str | None:
    folder, _, name = section.rpartition("/")
    if name in NODES or name == "*":
        return f"/**/{name}".removesuffix("/*") if namespace and not folder else None
    if name.startswith("coordinator_") and name != "coordinator_node":
        return None
    bare = name.lower().removeprefix("ra_").removesuffix("_node")
    nearest = difflib.get_close_matches(bare, NODES, n=1, cutoff=0.8)
    return _OTHER_NAMES.get(bare) or next(iter(nearest), None)
