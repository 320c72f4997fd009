"""The wheel on the oldest Python that we support, and a git URL on the newest."""

import json
import zipfile

import pytest

pytestmark = pytest.mark.install

OLDEST, NEWEST = "3.10", "3.14"


@pytest.fixture(scope="module")
def from_wheel(new_environment, checkout):
    user = new_environment(OLDEST)
    user.run(f'"$UV" build --out-dir dist "{checkout}"')
    [user.wheel] = user.folder.glob("dist/*.whl")
    user.install(user.wheel)
    return user


@pytest.fixture(scope="module")
def from_git(new_environment, checkout):
    user = new_environment(NEWEST)
    user.install(f"git+{checkout.as_uri()}")
    return user


def assert_plays_indoor(user, command):
    result = json.loads(user.run(f"rm -rf game; {command} --out game --json"))
    assert (len(result["captured"]), len(result["reached"])) == (4, 1)
    assert (user.folder / "game/replay.html").stat().st_size > 10_000


def test_the_wheel_lacks_no_scenario_world_or_model(from_wheel, package_files):
    worlds = {f"ra_gazebo/worlds/{a}door.{b}" for a in ("in", "out") for b in ("world", "sdf")}
    assert package_files | worlds <= set(zipfile.ZipFile(from_wheel.wheel).namelist())


@pytest.mark.parametrize("install", ["from_wheel", "from_git"])
def test_a_game_needs_no_checkout_and_no_extra(request, install):
    assert_plays_indoor(request.getfixturevalue(install), "ra run indoor")


@pytest.mark.parametrize(("install", "version"), [("from_wheel", OLDEST), ("from_git", NEWEST)])
def test_the_core_passes_its_tests_on_another_python(request, checkout, install, version):
    user = request.getfixturevalue(install)
    if not user.run("python --version").startswith(f"Python {version}."):
        pytest.skip(f"Python {version} is not on the PATH or in pyenv, and there is no micromamba")
    user.install("pytest", "pytest-timeout", "hypothesis", "jsonschema")
    tests = "{input,core/test_{allocation,game,shapes,solver}.py}"
    user.run(f'pytest -x -p no:cacheprovider "{checkout}"/tests/{tests}')


@pytest.mark.ros
def test_the_ros_extra_and_the_messages_make_the_graph_play(from_wheel, checkout):
    from_wheel.install(f"{from_wheel.wheel}[ros]", checkout / "src/ra_msgs")
    assert_plays_indoor(from_wheel, f'"{checkout}/tests/private-network" ra run indoor --ros')


@pytest.mark.ros
def test_the_graph_plays_on_kilted_without_a_warning(from_git, checkout):
    from_git.run(f'RA_ROS_WHEELS=kilted "$UV" pip install --python venv "{checkout}/src/ra_msgs"')
    assert "ros-kilted-rclpy" in from_git.run('"$UV" pip freeze --python venv')
    assert_plays_indoor(from_git, f'"{checkout}/tests/private-network" ra run indoor --ros')
    logs = [log.read_text() for log in from_git.folder.glob("game/logs/*.log")]
    assert logs and not any("PROFILES_FILE" in log for log in logs)
