"""Every module, function and class of the release in names.txt can still be imported."""

from importlib import import_module
from pathlib import Path

import pytest

RELEASED = [line.split() for line in Path(__file__).with_name("names.txt").read_text().splitlines()]


def test_every_released_name_is_where_it_was():
    missing = []
    for path, *names in RELEASED:
        try:
            module = import_module(path)
        except ModuleNotFoundError as error:
            if error.name.startswith("ra_") and not error.name.startswith("ra_msgs"):
                missing.append(path)
            continue
        missing += [f"{path}.{name}" for name in names if not hasattr(module, name)]
    assert missing == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("ra_core.referee", "ra_core.rules.referee"),
        ("ra_core.allocation.hilp", "ra_core.defence.allocation.hilp"),
    ],
)
def test_an_old_path_gives_the_module_itself_and_no_copy(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__spec__.name == new


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("ra_core.allocation.nothing")
