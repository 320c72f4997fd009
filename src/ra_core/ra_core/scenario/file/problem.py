"""What is wrong with a scenario, and where."""

import reprlib
from collections.abc import Collection

from ra_core.scenario.file.hints import hint

# The keys and list indices that lead to a value, such as ("defenders", 0, "max_speed").
Field = tuple[str | int, ...]
Lines = dict[Field, int]


class Problem(ValueError):
    """A fault in a scenario. Whoever knows the file turns it into a `ScenarioError`."""

    def __init__(self, cause: str, *field: str | int, line: int | None = None) -> None:
        super().__init__(cause)
        self.field = field
        self.line = line

    def describe(self, source: str, lines: Lines) -> str:
        """As in `hall.yaml, line 7: defenders[0].max_speed: must be above 0, not -1`."""
        enclosing = (self.field[:depth] for depth in range(len(self.field), 0, -1))
        line = self.line or next((lines[field] for field in enclosing if field in lines), None)
        place = f"{source}, line {line}" if line else source
        steps = (f"[{step}]" if isinstance(step, int) else f".{step:.40}" for step in self.field)
        parts = place, "".join(steps).removeprefix("."), str(self)
        message = ": ".join(filter(None, parts))
        return "".join(each if each.isprintable() else repr(each)[1:-1] for each in message)


def quote(value: object) -> str:
    """A value as a message shows it: never long, whatever the file holds."""
    return "nothing" if value is None else reprlib.repr(value)


def suggest(word: str, known: Collection[str]) -> str:
    """What the word may have meant, if anything, and all the `known` ones."""
    likely, choices = hint(word, known), ", ".join(known)
    return f"{likely} (known: {choices})" if likely else f"known: {choices}"


def canonical(word: object) -> str:
    """A key or a model's name as the format spells it: `Max-Speed` is `max_speed`."""
    return "_".join(str(word).lower().replace("-", " ").split())
