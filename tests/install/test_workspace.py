"""The recipe of docs/install.md, where `colcon` and `ros2` run on a Python without our libraries.

One environment stands for /usr and /opt/ros: the ROS wheels, colcon and numpy 1. The workspace's
`.venv` sees it, as `--system-site-packages` would, and is active only while colcon builds.
"""

import ast
import json
import re
from pathlib import Path

import pytest

from ra_bringup.graph import GraphOptions, list_nodes

pytestmark = [pytest.mark.install, pytest.mark.ros]

HERE = Path(__file__).parent
COLCON = [
    f"colcon-{name}"
    for name in ("bash", "library-path", "package-selection", "recursive-crawl", "ros")
]
SYSTEM = ["catkin-pkg", "cmake<4", "empy", "lark", "numpy<2", "pytest", *COLCON]


def wheels_that_build_messages(checkout):
    recipe = (checkout / "src/ra_msgs/setup.py").read_text()
    names = ast.literal_eval(re.search(r"BUILD_TOOLS = (\[.*?\])", recipe, re.DOTALL)[1])
    wheels = [*names, "python-cmake-module", "rclpy[fastrtps]", "common-interfaces"]
    return [f"ros-jazzy-{name}" for name in wheels]


@pytest.fixture(scope="module")
def system(new_environment, checkout):
    """A shell in a built workspace."""
    system = new_environment("3.12")
    system.install(*SYSTEM, *wheels_that_build_messages(checkout), locked=False)
    [site] = system.prefix.glob("lib/python*/site-packages")
    system.variables |= {
        "AMENT_PREFIX_PATH": str(system.prefix),
        "CMAKE_PREFIX_PATH": str(system.prefix),
        "LD_LIBRARY_PATH": ":".join(map(str, [system.prefix / "lib", *site.glob("ros_*.libs")])),
        "_ROS_WHEELS_BOOTSTRAP_COMPLETE": "1",
    }
    system.run(f"""
        cp -r "{checkout}/src" .
        "$UV" venv --python venv/bin/python .venv
        echo "{site}" > .venv/{site.relative_to(system.prefix)}/system.pth
        "$UV" pip install --python .venv --requirement "{checkout}/pyproject.toml" "numpy<2"
        source .venv/bin/activate
        colcon build --merge-install --base-paths src --cmake-args -DBUILD_TESTING=OFF \
            -DCMAKE_UNITY_BUILD=ON
    """)
    return system


def sourced(system, line):
    return system.run(f"source install/setup.bash; {line}")


def test_colcon_installs_every_file_and_every_node(system, package_files):
    install = system.folder / "install"
    [site] = install.glob("lib/python*/site-packages")
    assert {file for file in package_files if not (site / file).exists()} == set()
    assert (install / "share/ra_bringup/launch/indoor.launch.py").exists()
    for options in (GraphOptions(rviz=True, out="."), GraphOptions(defence="mine:defence")):
        for node in list_nodes(Path(), options):
            [entry_points] = site.glob(f"{node.package}-*/entry_points.txt")
            assert f"{node.executable} = {node.module}:main" in entry_points.read_text()
            assert (install / "lib" / node.package / node.executable).exists()


def test_the_launch_files_import_only_launch_and_what_the_bare_python_has(system, checkout):
    bringup = checkout / "src/ra_bringup"
    files = [*bringup.glob("launch/*.py"), bringup / "ra_bringup/graph/launch.py"]
    imports = [
        ast.unparse(node)
        for file in files
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    ours = [x for x in imports if not re.match(r"\w+ (launch|ra_bringup\.graph\.launch)", x)]
    assert any("ask_for_plan" in line for line in ours)
    sourced(system, f"python -c '{'; '.join(ours)}'")


def test_the_bare_python_plans_starts_and_hears_a_game(system):
    play = f'"{HERE.parent}/private-network" python "{HERE}/bare_python.py"'
    score = sourced(system, f"{play} speed:=0 out:=game")
    assert score.count("ra_msgs.msg.Outcome(") == 5
    assert len(json.loads((system.folder / "game/result.json").read_text())["captured"]) == 4


def test_a_bad_launch_argument_is_named(system):
    said = sourced(system, f'! python "{HERE}/bare_python.py" scenario:=indor 2>&1')
    assert "InputError: indor: no such file" in said


def test_an_executable_finds_the_active_environment_or_says_what_it_needs(system):
    ra = "install/lib/ra_bringup/ra --help"
    elsewhere = "mv .venv elsewhere; trap 'mv elsewhere .venv' EXIT"
    assert "analyze" in sourced(system, f"{elsewhere}; PATH=$PWD/elsewhere/bin:$PATH {ra}")
    assert "activate the environment" in sourced(system, f"{elsewhere}; ! {ra} 2>&1")


def test_colcon_test_passes_on_the_bare_python(system):
    system.run("colcon test --merge-install --base-paths src --return-code-on-test-failure")
    reports = [file.read_text() for file in system.folder.glob("build/*/pytest.xml")]
    assert len(reports) == 11
    assert all('tests="1"' in report and 'skipped="0"' in report for report in reports)
