from pathlib import Path

import pytest

from ra_core import ScenarioError, load_scenario


@pytest.fixture
def hall():
    """The text of a clean scenario: domain on line 3, target on 4, d1 on 6 and a1 on 8."""
    return (Path(__file__).parent / "version_1/hall.yaml").read_text()


@pytest.fixture
def load(tmp_path):
    """Save text or bytes as game.yaml, and load it."""

    def load(content):
        path = tmp_path / "game.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_scenario(path)

    return load


@pytest.fixture
def refusal(load, tmp_path):
    """The message with which the content is refused, from the file's name on."""

    def refusal(content):
        with pytest.raises(ScenarioError) as caught:
            load(content)
        return str(caught.value).removeprefix(f"{tmp_path}/")

    return refusal
