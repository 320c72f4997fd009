"""A sweep's CSV file, which is also its memory: a row is written as soon as its game ends."""

import csv
import io
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, get_type_hints

from ra_core.errors import InputError, RunError
from ra_lab.sweep.games import Game, Score

Scores = dict[Game, Score]

COLUMNS = get_type_hints(Game) | get_type_hints(Score)

_PARSERS: dict[Any, Callable[[str], Any]] = {
    str: lambda cell: cell.removeprefix("'"),
    int: int,
    float: float,
    float | None: lambda cell: float(cell) if cell else None,
    bool: lambda cell: ["false", "true"].index(cell.lower()) == 1,
}


class Table:
    """The games played so far.

    Attributes:
        scores: What the file holds.
    """

    def __init__(self, path: Path, file: IO[bytes]) -> None:
        self.path, self._file = path, file
        file.seek(0)
        content = file.read()
        # What follows the last line break was being written when the sweep was killed.
        self._length = content.rfind(b"\n") + 1
        self.scores = {} if _line(COLUMNS).startswith(content) else self._parse(content)

    def add(self, game: Game, score: Score) -> None:
        """Raises RunError if the row cannot be written."""
        unwritten = (b"" if self._length else _line(COLUMNS)) + _line(game + score)
        length = self._length + len(unwritten)
        with self._writing():
            self._file.truncate(self._length)
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]
        self._length, self.scores[game] = length, score

    def sort(self, order: Iterable[Game]) -> None:
        """Put the rows in `order`, so that the file does not show which worker was quicker."""
        rows = {game: self.scores[game] for game in order} | self.scores
        target = self.path.resolve()
        draft = target.with_name(f".{target.name}.sorted")
        with self._writing():
            try:
                draft.write_bytes(_line(COLUMNS) + b"".join(_line(g + s) for g, s in rows.items()))
                self._file.close()
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)

    def _parse(self, content: bytes) -> Scores:
        text = content[: self._length].decode("utf-8-sig", errors="replace")
        rows = csv.reader(io.StringIO(text, newline=""))
        scores, split = {}, len(Game._fields)
        try:
            if next(rows, None) != list(COLUMNS):
                raise ValueError
            for row in filter(None, rows):
                cells = zip(COLUMNS.values(), row, strict=True)
                values = [_PARSERS[kind](cell) for kind, cell in cells]
                scores[Game(*values[:split])] = Score(*values[split:])
        except (ValueError, csv.Error):
            cause = f"line {max(rows.line_num, 1)} was not written by a sweep"
            raise InputError(f"{self.path} is left as it is: {cause}") from None
        return scores

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise RunError(f"{self.path} cannot be written: {error.strerror}") from None


@contextmanager
def open_table(path: Path) -> Iterator[Table]:
    """Take the file for one sweep, making it if need be.

    Raises:
        InputError: It cannot be opened, holds something else, or another sweep is writing it.
    """
    if path.exists() and not path.is_file():
        raise InputError(f"{path} cannot hold the sweep: it is not a file")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b", buffering=0)
    except OSError as error:
        raise InputError(f"{path} cannot hold the sweep: {error.strerror}") from None
    with file:
        _lock(path, file)
        try:
            yield Table(path, file)
        finally:
            if path.is_file() and path.stat().st_size == 0:
                path.unlink()


def _lock(path: Path, file: IO[bytes]) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another sweep is writing {path}") from None


def _line(values: Iterable[object]) -> bytes:
    text = io.StringIO()
    cells = [_as_text(value) if isinstance(value, str) else value for value in values]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow(cells)
    return text.getvalue().encode()


def _as_text(name: str) -> str:
    """Behind an apostrophe, if a spreadsheet might read a formula, a number or a truth value."""
    plain = not name or (name[0].isalpha() and name.lower() not in ("true", "false"))
    return name if plain else f"'{name}"
