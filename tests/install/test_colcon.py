"""The same tree as a colcon workspace, built on the ROS wheels."""

import ast
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ra_bringup import __version__
from ra_bringup.graph import GraphOptions, list_nodes

SRC = Path(__file__).parents[2] / "src"
PYTHON_PACKAGES = sorted(folder for folder in SRC.iterdir() if (folder / folder.name).is_dir())
COLCON = ["colcon-bash", "colcon-library-path", "colcon-recursive-crawl", "colcon-ros"]

# As in rosdistro's rosdep/python.yaml. A ROS package's key is its name.
ROSDEP_KEYS = {
    "PIL": "python3-pil",
    "cvxpy": "python3-cvxpy-pip",
    "gymnasium": "python3-gymnasium-pip",
    "matplotlib": "python3-matplotlib",
    "numba": "python3-numba",
    "numpy": "python3-numpy",
    "pydantic": "python3-pydantic",
    "pydantic_core": "python3-pydantic",
    "rich": "python3-rich",
    "ruamel": "python3-ruamel.yaml",
    "scipy": "python3-scipy",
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


@pytest.mark.install
@pytest.mark.ros
def test_colcon_installs_every_file_and_every_node(new_environment, checkout, package_files):
    user = new_environment()
    to_build = (checkout / "src/ra_msgs/pyproject.toml").read_text().partition("[project]")[0]
    user.install("--requirement", checkout / "pyproject.toml", "--extra", "ros")
    user.install(*COLCON, *re.findall(r'^    "(.+)",$', to_build, re.MULTILINE), locked=False)
    user.variables |= dict.fromkeys(["AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"], str(user.prefix))
    user.run(
        f'cp -r "{checkout}/src" . && colcon build --merge-install --base-paths src '
        f"--cmake-args -DBUILD_TESTING=OFF -DPython3_EXECUTABLE={user.prefix}/bin/python"
    )

    install = user.folder / "install"
    [site] = install.glob("lib/python*/site-packages")
    assert {file for file in package_files if not (site / file).exists()} == set()
    assert (install / "share/ra_bringup/launch/indoor.launch.py").exists()
    for options in (GraphOptions(rviz=True, out="."), GraphOptions(defence="mine:defence")):
        for node in list_nodes(Path(), options):
            [entry_points] = site.glob(f"{node.package}-*/entry_points.txt")
            assert f"{node.executable} = {node.module}:main" in entry_points.read_text()
            assert (install / "lib" / node.package / node.executable).exists()
    user.run(
        "source install/setup.bash; python -c 'import ra_msgs.msg, ra_ros.spectator'; "
        "install/lib/ra_bringup/ra new --like indoor"
    )
