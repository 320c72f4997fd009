"""YAML or JSON text as lists, mappings and strings, with the line that each stands on.

The values are put together from the parser's events, for two reasons. A limit stops the reading at
the moment when it is passed. And every scalar stays text until the schema says what it is, so that
robot `007` keeps its zeros and `5e-1` is a number.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError

from ra_core.scenario.file.limits import MAX_NESTING, MAX_VALUES
from ra_core.scenario.file.problem import Field, Lines, Problem, canonical, quote
from ra_core.scenario.file.text import read_text

_NULLS = {"", "~", "null", "Null", "NULL"}
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "seq", "map", "null")
}
_MERGE_KEY = "<<"
# JSON escapes an emoji as a pair of surrogates, which YAML does not know.
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)
# Western words have an accent here and there; other alphabets read as nothing but accents.
_NOT_WESTERN = re.compile("[^\x00-\x7f]{3}|\ufffd")


def read_document(path: Path, doubts: list[Problem] | None = None) -> tuple[Any, Lines]:
    """The file's values, with canonical keys, and the line of each field. Adds to `doubts`."""
    text, guessed = read_text(path)
    text = _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    reader = _Reader(YAML(typ="safe").parse(text), guessed, [] if doubts is None else doubts)
    try:
        return reader.document(), reader.lines
    except MarkedYAMLError as error:
        raise _syntax_problem(error, text) from None


def _syntax_problem(error: MarkedYAMLError, text: str) -> Problem:
    written = dict(enumerate(text.split("\n"), start=1))
    line = error.problem_mark.line + 1
    cause = f"not valid YAML or JSON: {error.problem}"
    if re.match(r" *\t", written.get(line, "")):
        return Problem(f"{cause}; indent with spaces, not tabs", line=line)
    if not error.context_mark:
        return Problem(cause, line=line)
    start = error.context_mark.line + 1
    if re.match(r" *\w+:\S", written.get(start, "")):
        return Problem("not valid YAML: put a space after the colon", line=start)
    cause += f", {error.context} that starts on line {start}"
    if "block" in error.context:
        cause += "; check the dashes and the indentation here and above"
    return Problem(cause, line=line)


class _Reader:
    """Recursive descent over the events of one document."""

    def __init__(self, stream: Iterator[Any], guessed: bool, doubts: list[Problem]) -> None:
        self.lines: Lines = {}
        self._stream = stream
        self._guessed, self._doubts = guessed, doubts
        self._count = 0
        self._anchors: dict[str, tuple[Any, int]] = {}

    def document(self) -> Any:
        starts = (event for event in self._stream if isinstance(event, events.DocumentStartEvent))
        values = None
        for start in starts:
            if (found := self._value(next(self._stream), ())) is None:
                continue
            if values is not None:
                raise Problem("a second document starts; a file holds one", line=_line(start))
            values = found
        if values is None:
            raise Problem("the file is empty")
        return values

    def _value(self, event: Any, field: Field) -> Any:
        self.lines.setdefault(field, _line(event))
        if isinstance(event, events.AliasEvent):
            return self._alias(event, field)
        if len(field) > MAX_NESTING:
            raise Problem(f"nested deeper than the limit of {MAX_NESTING}", line=_line(event))
        if event.tag and event.tag not in _PLAIN_TAGS:
            raise Problem(
                f"the YAML tag {quote(event.tag)} is not allowed", *field, line=_line(event)
            )

        before = self._count
        self._spend(1, event)
        value: Any
        if isinstance(event, events.ScalarEvent):
            value = self._scalar(event, field)
        elif isinstance(event, events.SequenceStartEvent):
            value = [self._value(item, (*field, i)) for i, item in enumerate(self._members())]
        else:
            value = self._mapping(field)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            yield event

    def _mapping(self, field: Field) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._members():
            if not isinstance(event, events.ScalarEvent):
                raise Problem("a key must be a word", *field, line=_line(event))
            self._spend(1, event)
            key = canonical(event.value)
            inner = (*field, key)
            if key in mapping:
                cause = f"this key is repeated; it is first on line {self.lines[inner]}"
                raise Problem(cause, *inner, line=_line(event))
            self.lines[inner] = _line(event)
            mapping[key] = self._value(next(self._stream), inner)

        bases = mapping.pop(_MERGE_KEY, [])
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                line = self.lines[(*field, _MERGE_KEY)]
                raise Problem(f"only a mapping can be merged, not {quote(base)}", *field, line=line)
            mapping.update({key: value for key, value in base.items() if key not in mapping})
        return mapping

    def _scalar(self, event: Any, field: Field) -> str | None:
        text: str = event.value
        if self._guessed and not text.isascii():
            cause = f"the file is not UTF-8, and in Windows-1252 this reads {quote(text)}"
            doubt = Problem(f"{cause}; save it as UTF-8", *field, line=_line(event))
            if _NOT_WESTERN.search(text):
                raise doubt
            self._doubts.append(doubt)
        return None if text in _NULLS and not event.style else text

    def _alias(self, event: Any, field: Field) -> Any:
        if event.anchor not in self._anchors:
            cause = f"no anchor {quote(event.anchor)} is complete before this alias"
            raise Problem(cause, *field, line=_line(event))
        value, size = self._anchors[event.anchor]
        self._spend(size, event)
        return value

    def _spend(self, values: int, event: Any) -> None:
        self._count += values
        if self._count > MAX_VALUES:
            cause = f"more values than the limit of {MAX_VALUES:,}, with aliases expanded"
            raise Problem(cause, line=_line(event))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
