"""The wirings whose messages the ROS wheels lack. Each test runs where its package is sourced."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import pytest

from ra_bringup.graph import GraphOptions, run_graph
from ra_core import InputError, load_scenario

pytestmark = [pytest.mark.ros, pytest.mark.usefixtures("ros_environment")]

ROOT = Path(__file__).parents[2]


def play_with(make, folder, before_start=lambda drones: None, **wiring):
    """Two such drones play the airfield's game, which must come out as it truly is."""
    import graph_drones as g
    from graph_rig import Probe
    from std_srvs.srv import Trigger

    path = g.write_airfield(folder, ["uav0"], ["uav1"])
    file = g.write_parameters(folder, start_timeout=170, **wiring)
    options = GraphOptions(sim="external", params_file=file, hold=True)
    with closing(Probe(load_scenario(path))) as probe, ThreadPoolExecutor() as pool:
        drones = g.Drones(probe, dict.fromkeys(["uav0", "uav1"], getattr(g, make)))
        game = pool.submit(run_graph, path, options)
        probe.until(lambda: game.done() or "all is ready" in probe.diagnoses().get("/referee", ""))
        try:
            before_start(drones)
        finally:
            assert game.done() or probe.call(Trigger, "referee/start").success
            probe.until(game.done)
        probe.until(lambda: not any(drone.command.any() for drone in drones.values()))
    result = game.result()
    assert (result.captured, result.faults) == (["uav1"], ())
    assert result.duration == pytest.approx(3.4, abs=0.3)
    assert drones["uav0"].position - drones["uav1"].position == pytest.approx([0, 1.6, 0], abs=0.5)
    return drones


def test_poses_come_from_a_chain_on_tf(tmp_path):
    pytest.importorskip("tf2_msgs")
    play_with("OnTf", tmp_path, pose_source="tf")


def test_px4_has_its_stream_before_the_start(tmp_path):
    pytest.importorskip("px4_msgs")

    def streaming(drones):
        mode = drones["uav0"].modes[-1]
        assert (mode.velocity, mode.position, mode.timestamp > 0) == (True, False, True)

    play_with("Px4", tmp_path, streaming, driver="px4")


def test_a_crazyflie_is_left_alone_before_the_start_and_hovers_after_the_end(tmp_path):
    pytest.importorskip("crazyflie_interfaces")

    def left_alone(drones):
        assert drones["uav0"].events == []

    for drone in play_with("Crazyflie", tmp_path, left_alone, driver="crazyswarm2").values():
        kinds = [type(event).__name__ for event in drone.events[-3:]]
        assert kinds == ["VelocityWorld", "GoTo_Request", "NotifySetpointsStop_Request"]
        assert drone.events[-2].relative


@pytest.mark.skipif(find_spec("tf2_msgs") is not None, reason="tf2_msgs is installed")
def test_tf_without_its_message_says_what_to_do(write_field, tmp_path):
    file = tmp_path / "parameters.yaml"
    file.write_text("/**: {ros__parameters: {pose_source: tf}}")
    with pytest.raises(InputError, match=r"needs tf2_msgs/msg/TFMessage.*install or build"):
        run_graph(write_field(2), GraphOptions(sim="external", params_file=str(file)))


@pytest.mark.install
@pytest.mark.skipif(find_spec("tf2_msgs") is not None, reason="the test above has run as it is")
def test_tf_works_beside_the_wheels_once_its_message_is_built(tmp_path):
    """By ROS's own generators, in a copy of `ra_msgs`: TFMessage is a list of transforms."""
    source, prefix = tmp_path / "tf2_msgs", tmp_path / "prefix"
    shutil.copytree(ROOT / "src/ra_msgs", source, ignore=shutil.ignore_patterns("*.msg"))
    (source / "msg/TFMessage.msg").write_text("geometry_msgs/TransformStamped[] transforms\n")
    for file in filter(Path.is_file, source.iterdir()):
        text = file.read_text().replace("ra_msgs", "tf2_msgs").replace("ra-msgs", "tf2-msgs")
        text = text.replace("builtin_interfaces", "geometry_msgs")
        text = text.replace('"ament-package",', '"ament-package", "geometry-msgs",')
        file.write_text(re.sub(r"(\s+msg/\w+\.msg)+", " msg/TFMessage.msg", text))
    uv = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--no-deps"]
    subprocess.run([*uv, "--python", sys.executable, "--target", prefix, source], check=True)

    paths = {"PYTHONPATH": prefix, "LD_LIBRARY_PATH": prefix / "lib"}
    environment = {key: f"{path}{os.pathsep}{os.getenv(key, '')}" for key, path in paths.items()}
    test = f"{__file__}::{test_poses_come_from_a_chain_on_tf.__name__}"
    done = subprocess.run(
        [ROOT / "tests/private-network", sys.executable, "-m", "pytest", test],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert "1 passed" in done.stdout, done.stdout + done.stderr
