"""The file in which the referee keeps the result so far."""

import json
from itertools import count
from pathlib import Path

from ra_ros.ticks import Score


def save(file: Path, score: Score) -> None:
    """Replace the file whole, since `ra run` reads it at any time. Raises `OSError`."""
    draft = file.with_name(f"{file.name}.part")
    draft.write_text(json.dumps({"finished": score.finished, **score.result.to_dict()}))
    draft.replace(file)


def next_number(file: Path) -> Path:
    """Where a game goes that another follows: `result-1.json` and so on, like its recording."""
    numbered = (file.with_stem(f"{file.stem}-{number}") for number in count(1))
    return next(path for path in numbered if not path.exists())
