"""A file's bytes as text, however an editor saved them."""

import codecs
import re
from pathlib import Path

from ra_core.scenario.file.limits import MAX_BYTES
from ra_core.scenario.file.problem import Problem

# UTF-32's marks come first, since one of them starts with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# What word processors and web pages put in place of a space or a minus, or between letters.
_LOOKALIKES = {0xA0: " ", 0x202F: " ", 0x2212: "-", 0x200B: None, 0xFEFF: None}
# Only the bytes that are not UTF-8 are read so: a file may have been through two editors.
_AS_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_FENCE = re.compile(r"^ *```", re.MULTILINE)
_JSON = re.compile(r'\s*(\{\s*["/]|/[/*])')
# Strings and YAML's own comments are matched so as to be passed over.
_SLASH_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*"?|#.*|(/[/*])')


def read_text(path: Path) -> tuple[str, bool]:
    """The file's text with Unix line ends, and whether its code page had to be guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Problem(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise Problem(f"the file is larger than the limit of {MAX_BYTES // 2**20} MiB")

    text, guessed = _decode(data)
    text = text.replace("\r\n", "\n").replace("\r", "\n").translate(_LOOKALIKES)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise Problem(f"holds the control character {control[0]!r}; is it a text file?", line=line)
    _check_for_foreign_syntax(text)
    return text, guessed


def _check_for_foreign_syntax(text: str) -> None:
    """What comes along when a scenario is copied, and would be blamed on something else."""
    if fence := _FENCE.search(text):
        cause = "``` is a Markdown fence: remove both fence lines, and all that is outside them"
        raise Problem(cause, line=text.count("\n", 0, fence.start()) + 1)
    for found in _SLASH_COMMENT.finditer(text) if _JSON.match(text) else ():
        if found[1]:
            cause = f"{found[1]} starts a comment, which JSON does not allow: remove it"
            raise Problem(cause, line=text.count("\n", 0, found.start()) + 1)


def _decode(data: bytes) -> tuple[str, bool]:
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding is None:
            return data.decode(errors="surrogateescape").translate(_AS_WINDOWS_1252), True
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise Problem(
            f"starts as {encoding.upper()} but is not; save it as UTF-8", line=line
        ) from None


def _evident_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zero byte beside an ASCII first letter."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(0, 0, 2))
