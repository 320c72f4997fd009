"""Fonts for names in any script. Matplotlib's own lacks many, such as Chinese and Hindi."""

import unicodedata
from contextlib import suppress
from functools import cache
from pathlib import Path

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font


def families_for(text: str) -> list[str]:
    """The usual family, and after it those on this machine that have the letters which it lacks."""
    found = (_family_with(letter) for letter in text if not letter.isascii())
    return list(dict.fromkeys([*rcParams["font.family"], *filter(None, found)]))


def columns_of(text: str) -> int:
    """About how many Latin letters wide the text is."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


@cache
def _family_with(letter: str) -> str | None:
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if usual.get_char_index(ord(letter)):
        return None
    for path in _installed():
        # Some files are damaged, and some hold only bitmaps, which Matplotlib cannot scale.
        with suppress(OSError, RuntimeError):
            if FT2Font(path).get_char_index(ord(letter)):
                return _register(path)
    return None


@cache
def _installed() -> list[str]:
    """Plain sans-serif ones first. Matplotlib's own list misses those installed after it."""
    paths = sorted(font_manager.findSystemFonts())
    return sorted(paths, key=lambda path: ("Sans" not in path, "Regular" not in path))


@cache
def _register(path: str) -> str:
    """Make the file a family that serves for bold too, lest Matplotlib warn that it has none."""
    family = f"{Path(path).stem} for names"
    for weight in (400, 700):
        entry = font_manager.FontEntry(fname=path, name=family, weight=weight, size="scalable")
        font_manager.fontManager.ttflist.append(entry)
    return family
