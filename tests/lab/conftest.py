import subprocess
import sys

import pytest


@pytest.fixture
def ra(tmp_path, monkeypatch, capsys):
    """Call the command's `main` in this process, in an empty folder."""
    from ra_bringup.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def ra(line):
        monkeypatch.setattr(sys, "argv", ["ra", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return subprocess.CompletedProcess(line, ended.value.code, *capsys.readouterr())

    return ra
