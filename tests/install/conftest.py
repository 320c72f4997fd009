"""Installs as users make them: from a copy of the checkout, into environments of their own."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# The ROS wheels set the first two for this environment; another must work them out for itself.
NOT_INHERITED = {
    "LD_LIBRARY_PATH",
    "_ROS_WHEELS_BOOTSTRAP_COMPLETE",
    "PYTHONPATH",
    "PYTHONDONTWRITEBYTECODE",
    "VIRTUAL_ENV",
}


class Environment:
    """A new virtual environment, and a shell in which it is active, outside any checkout."""

    def __init__(self, folder, python):
        self.folder = folder
        self.prefix = folder / "venv"
        self.variables = {k: v for k, v in os.environ.items() if k not in NOT_INHERITED}
        self.variables |= {
            "PATH": f"{self.prefix}/bin{os.pathsep}{os.environ['PATH']}",
            "UV": str(Path(sys.executable).with_name("uv")),
        }
        self.run(f'"$UV" venv --python "{python}" venv')

    def run(self, line):
        done = subprocess.run(
            ["bash", "-ec", line],
            cwd=self.folder,
            env=self.variables,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{line}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
        return done.stdout

    def install(self, *requirements, locked=True):
        lock = ["--constraint", str(ROOT / "requirements.lock")] if locked else []
        self.run(f'"$UV" pip install --python venv {shlex.join([*lock, *map(str, requirements)])}')


def find_python(version, spare_folder):
    """That version's interpreter, from the PATH, pyenv or conda-forge; or None."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]
    for python in filter(None, candidates):
        if subprocess.run([python, "-c", ""], capture_output=True).returncode == 0:
            return python
    if shutil.which("micromamba"):
        create = ["micromamba", "create", "--quiet", "--yes", "--prefix", spare_folder]
        subprocess.run([*create, "--override-channels", "-c", "conda-forge", f"python={version}"])
    return shutil.which(spare_folder / "bin/python")


@pytest.fixture(scope="session")
def new_environment(tmp_path_factory):
    """Make an `Environment` on that Python, or on this one if the machine lacks it."""

    def new_environment(version=None):
        python = find_python(version, tmp_path_factory.mktemp("conda") / "env") if version else None
        return Environment(tmp_path_factory.mktemp("user"), python or sys.executable)

    return new_environment


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """A git repository that holds the work tree as it is now, and nothing that git ignores."""
    copy = tmp_path_factory.mktemp("checkout")
    git = [
        "git",
        f"--git-dir={copy}/.git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=t@example.org",
    ]
    subprocess.run(["git", "init", "--quiet", copy], check=True)
    subprocess.run([*git, f"--work-tree={ROOT}", "add", "--all"], check=True, cwd=ROOT)
    for words in (
        ["commit", "--no-gpg-sign", "--quiet", "-m", "Copy"],
        ["checkout", "--quiet", "."],
    ):
        subprocess.run([*git, *words], check=True, cwd=copy)
    return copy


@pytest.fixture(scope="session")
def package_files(checkout):
    """Every file of every Python package, as a path inside site-packages."""
    packages = [folder / folder.name for folder in (checkout / "src").iterdir()]
    files = ((package, path) for package in packages for path in package.rglob("*"))
    return {str(path.relative_to(package.parent)) for package, path in files if path.is_file()}
