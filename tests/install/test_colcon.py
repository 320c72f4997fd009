"""The manifests that colcon and rosdep read."""

import ast
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ra_bringup import __version__

SRC = Path(__file__).parents[2] / "src"
PYTHON_PACKAGES = sorted(folder for folder in SRC.iterdir() if (folder / folder.name).is_dir())

# As in rosdistro's rosdep/python.yaml. A ROS package's key is its name.
ROSDEP_KEYS = {
    "PIL": "python3-pil",
    "cloudpickle": "python3-gymnasium-pip",  # which brings it
    "cvxpy": "python3-cvxpy-pip",
    "gymnasium": "python3-gymnasium-pip",
    "llvmlite": "python3-numba",  # which brings it
    "matplotlib": "python3-matplotlib",
    "numba": "python3-numba",
    "numpy": "python3-numpy",
    "pydantic": "python3-pydantic",
    "pydantic_core": "python3-pydantic",
    "pyproj": "python3-pyproj",
    "rich": "python3-rich",
    "ruamel": "python3-ruamel.yaml",
    "scipy": "python3-scipy",
    "shapely": "python3-shapely",
    "transforms3d": "python3-transforms3d",
    "typer": "python3-typer",
}
# rosdep has no key for these, so pip brings them: see docs/install.md.
WITHOUT_KEY = {
    "clarabel",
    "daqp",
    "distributed",
    "markdown_it",
    "mcap",
    "ortools",
    "pettingzoo",
    "zstandard",
}


def imports_of(folder):
    for file in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize("package", PYTHON_PACKAGES, ids=lambda folder: folder.name)
def test_package_xml_names_everything_that_is_imported(package):
    manifest = ElementTree.parse(package / "package.xml")
    declared = {each.text for each in manifest.iter() if each.tag in ("depend", "exec_depend")}
    imported = set(imports_of(package / package.name)) - sys.stdlib_module_names - WITHOUT_KEY
    assert {ROSDEP_KEYS.get(name, name) for name in imported - {package.name}} - declared == set()


def test_every_package_has_the_same_version():
    files = [*SRC.glob("*/package.xml"), *SRC.glob("*/setup.py"), SRC.parent / "CITATION.cff"]
    text = "".join(file.read_text() for file in files)
    assert set(re.findall(r"""(?<![\w-])version(?:>|="|: )(\d+\.\d+\.\d+)""", text)) == {
        __version__
    }
