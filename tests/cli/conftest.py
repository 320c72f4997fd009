import signal
import subprocess
import sys
from functools import partial

import pytest

DUEL = """\
domain: {box: {min: [-2, -2], max: [2, 2]}}
target: {box: {min: [-2, 2], max: [2, 2]}}
defenders:
  - {name: guard, position: [-1, 1], max_speed: 1, capture_radius: 0.5}
attackers:
  - {name: slow, position: [-1, -1], max_speed: 1}
  - {name: near, position: [1.5, 1.5], max_speed: 1}
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_a_duel(tmp_path, monkeypatch):
    """In duel.yaml, `guard` captures `slow` head-on at 0.75 s, and `near` arrives at 0.5 s."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "duel.yaml").write_text(DUEL)


@pytest.fixture
def ra(monkeypatch, capsys, request):
    """Call the command's `main` in this process, which has the solver loaded already."""
    from ra_bringup.cli import main

    def ra(line):
        monkeypatch.setattr(sys, "argv", ["ra", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return subprocess.CompletedProcess(line, ended.value.code, *capsys.readouterr())

    for number in (signal.SIGTERM, signal.SIGHUP):
        request.addfinalizer(partial(signal.signal, number, signal.getsignal(number)))
    return ra
