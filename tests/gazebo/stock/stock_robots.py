"""Robots that we did not write: those of Harmonic's example worlds, on its own controllers."""

import hashlib
import os
import subprocess
from copy import deepcopy
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ra_core.numerics.rotations import unrotate
from ra_core.numerics.rows import lift
from ra_gazebo import building, harmonic
from ra_sim.interface import Observation

SOURCE = Path(__file__).with_name("stepper.cc")
LIBRARIES = ["sim8", "transport13", "msgs10", "math7", "common5", "utils2", "plugin2", "sdformat14"]
STEPS_A_TICK, SETTLING = 4, 600
# From the example vehicle's chassis and from its model's origin to the middle of its axle.
AXLE_FROM_CHASSIS, AXLE_FROM_MODEL, RIDE_HEIGHT = 0.7057, 0.5543, 0.325
# The example's X3 comes from a server, so this stands in for its body, with the same rotors.
X3_ROTORS = [(0.13, -0.22), (-0.13, 0.2), (0.13, 0.22), (-0.13, -0.2)]


def stepper(gazebo):
    """The program, built on first use."""
    digest = hashlib.sha256(SOURCE.read_bytes() + str(gazebo).encode()).hexdigest()[:16]
    program, prefix = building.cache() / f"stock-stepper-{digest}", gazebo.prefix
    if not program.exists():
        headers = [prefix / "include", *(prefix / "include/gz" / each for each in LIBRARIES)]
        draft = f"{program}.{os.getpid()}"
        command = [
            "c++",
            "-std=c++20",
            str(SOURCE),
            "-o",
            draft,
            *(f"-isystem{h}" for h in headers),
        ]
        command += [f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib"]
        subprocess.run(
            gazebo.command(*command, "-Wl,--copy-dt-needed-entries", "-lgz-sim8"), check=True
        )
        Path(draft).replace(program)
    return program


def inertial(mass, *moments):
    inertia = "".join(f"<i{a}{a}>{m}</i{a}{a}>" for a, m in zip("xyz", moments, strict=True))
    return f"<inertial><mass>{mass}</mass><inertia>{inertia}</inertia></inertial>"


def vehicle(examples, name):
    model = ElementTree.parse(examples / "diff_drive.sdf").find("world/model[@name='vehicle_blue']")
    ElementTree.SubElement(model.find("plugin"), "topic").text = f"/{name}/cmd_vel"
    return model


def multicopter(examples, name):
    rotors = "".join(
        f"<link name='X3/rotor_{k}'><pose>{x} {y} 0.023 0 0 0</pose>"
        f"{inertial(0.005, 9.75e-7, 4.17e-5, 4.26e-5)}</link>"
        f"<joint name='X3/rotor_{k}_joint' type='revolute'><parent>X3/base_link</parent>"
        f"<child>X3/rotor_{k}</child><axis><xyz>0 0 1</xyz></axis></joint>"
        for k, (x, y) in enumerate(X3_ROTORS)
    )
    body = f"<link name='X3/base_link'>{inertial(1.5, 0.0348, 0.07, 0.0977)}</link>"
    model = ElementTree.fromstring(f"<model><pose/>{body}{rotors}</model>")
    example = ElementTree.parse(examples / "multicopter_velocity_control.sdf").find("world/include")
    for plugin in example.findall("plugin[robotNamespace]"):
        plugin.find("robotNamespace").text = name
        if "VelocityControl" in plugin.get("name"):
            plugin.find("commandSubTopic").text = "cmd_vel"
        model.append(deepcopy(plugin))
    return model


def write_world(gazebo, scenario, path):
    examples = gazebo.prefix / "share/gz/gz-sim8/worlds"
    sdf = ElementTree.parse(examples / "diff_drive.sdf")
    world = sdf.find("world")
    world.find("physics/max_step_size").text = str(0.02 / STEPS_A_TICK)
    world.find("physics/real_time_factor").text = "0"
    for each in [*world.findall("model"), *world.findall("plugin")]:
        if each.get("name") not in ("ground_plane", "gz::sim::systems::Physics"):
            world.remove(each)
    for robot in range(len(scenario.robots)):
        model = (vehicle if scenario.dimension == 2 else multicopter)(examples, f"r{robot}")
        model.set("name", f"r{robot}")
        model.find("pose").text = f"0 {5 * robot} {RIDE_HEIGHT} 0 0 0"
        world.append(model)
    sdf.write(path)
    return path


class StockRobots:
    """A `Simulator` of vehicles in 2D and of multicopters in 3D. They hold their last command."""

    time_step = 0.02

    def __init__(self, scenario, folder):
        gazebo, self._flat = harmonic.find(), scenario.dimension == 2
        world = write_world(gazebo, scenario, Path(folder, "stock.sdf"))
        words = stepper(gazebo), world, len(scenario.robots), AXLE_FROM_CHASSIS * self._flat
        self._process = subprocess.Popen(
            gazebo.command(*map(str, words)),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"stock{os.getpid()}"},
        )
        self._ticks, self._twists = 0, np.zeros((len(scenario.robots), 4))
        self.place(scenario)

    def place(self, scenario):
        """Let the robots come to rest, and carry them to these starts. Time goes on."""
        self._twists[:] = 0
        self._ask("step", SETTLING, self._twists)
        starts, yaws = lift(scenario.starts), np.array([each.heading for each in scenario.robots])
        if self._flat:
            back = -AXLE_FROM_MODEL * np.column_stack([np.cos(yaws), np.sin(yaws), 0 * yaws])
            starts = starts + back + (0, 0, RIDE_HEIGHT)
        self._ask("place", 50, np.column_stack([starts, yaws]))

    def step(self, twists):
        self._twists = np.where(np.isfinite(twists), twists, self._twists)
        self._ask("step", STEPS_A_TICK, self._twists)
        self._ticks += 1
        return self.observe()

    def observe(self):
        positions, turns, linear, angular = np.split(self._state.copy(), [3, 7, 10], axis=1)
        positions[:, 2] *= not self._flat
        time = self._ticks * self.time_step
        return Observation(time, positions, turns, linear, unrotate(turns, angular))

    def show_captured(self, robot):
        pass

    def close(self):
        self._process.communicate(timeout=30)

    def _ask(self, word, iterations, numbers):
        print(word, iterations, *numbers.ravel(), file=self._process.stdin, flush=True)
        line = next(line for line in self._process.stdout if line.startswith("state"))
        self._state = np.array(line.split()[1:], float).reshape(-1, 13)
