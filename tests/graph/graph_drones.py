"""Stand-ins for drones of each make, written from their makers' sources and not from our drivers.

Each is a point that takes 0.2 s to follow a velocity. They share a clock, which waits for their
commands, so that a slow machine changes no figure.
"""

import json
import math
import time

import numpy as np
from geometry_msgs.msg import PoseStamped, TransformStamped, Twist, TwistStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from scipy.spatial.transform import Rotation

from ra_ros import qos

STEP = 0.02


def turned(vector, angle):
    return Rotation.from_euler("z", angle).apply(vector)


def xyz(vector):
    return np.array([vector.x, vector.y, vector.z])


def fill(position, orientation, place, yaw):
    position.x, position.y, position.z = map(float, place)
    orientation.z, orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)


class Drone:
    """Odometry in the world's frame, and a Twist in the body's.

    Attributes:
        zero, axes, scale: Of its odometry: where it counts from, its frame's yaw, and its unit.
        obey: What it makes of a command, which is a velocity in the world.
    """

    reports = Odometry, "odom"
    hears = Twist, "cmd_vel"

    def __init__(self, probe, robot):
        self.start, self.yaw, self.name = np.array(robot.position, float), robot.heading, robot.name
        self.topic = f"{robot.name}/{self.hears[1]}"
        topic = self.reports[1] if self.reports[1][0] == "/" else f"{robot.name}/{self.reports[1]}"
        self.publisher = probe.node.create_publisher(
            self.reports[0], topic, qos_profile_sensor_data
        )
        probe.watch(self.hears[0], self.topic, self.note)
        self.mend()

    def note(self, message):
        return message

    def mend(self):
        self.position, self.velocity, self.command = self.start.copy(), np.zeros(3), np.zeros(3)
        self.zero, self.axes, self.scale = np.zeros(3), 0.0, 1.0
        self.obey = lambda velocity: velocity

    @property
    def pose(self):
        return self.scale * turned(self.position - self.zero, -self.axes), self.yaw - self.axes

    def report(self, stamp):
        message = Odometry()
        message.header.stamp = stamp
        fill(message.pose.pose.position, message.pose.pose.orientation, *self.pose)
        x, y, z = map(float, self.scale * turned(self.velocity, -self.yaw))
        message.twist.twist.linear = Vector3(x=x, y=y, z=z)
        return message

    def read(self, message):
        return turned(xyz(message.linear), self.yaw)


class FromStart(Drone):
    """Its odometry is zero at its start, yaw and all."""

    def mend(self):
        super().mend()
        self.zero, self.axes = self.start.copy(), self.yaw


class Mavros(Drone):
    reports = Odometry, "mavros/local_position/odom"
    hears = TwistStamped, "mavros/setpoint_velocity/cmd_vel"

    def mend(self):
        super().mend()
        self.zero = self.start * [1, 1, 0]

    def read(self, message):
        return xyz(message.twist.linear)


class Tracked(Drone):
    """Only a pose, counted from its start in the world's axes, and commands in those too."""

    reports = PoseStamped, "pose"

    def mend(self):
        super().mend()
        self.zero = self.start.copy()

    def report(self, stamp):
        message = PoseStamped()
        message.header.stamp = stamp
        fill(message.pose.position, message.pose.orientation, *self.pose)
        return message

    def read(self, message):
        return xyz(message.linear)


class InCentimetres(Drone):
    """For `graph_strategies:Centimetres`."""

    hears = Vector3, "speed"

    def read(self, message):
        return xyz(message) / 100


class OnTf(Drone):
    """As under Nav2: map, then NAME/odom, then NAME/base_footprint; a static map in the world."""

    def __init__(self, probe, robot):
        from tf2_msgs.msg import TFMessage

        self.reports = TFMessage, "/tf"
        super().__init__(probe, robot)
        self._fixed = probe.node.create_publisher(TFMessage, "/tf_static", qos.latched())
        fixed = self._transform(Time().to_msg(), "world", "map", [1, 2, 0], 0.5)
        self._fixed.publish(TFMessage(transforms=[fixed]))

    def mend(self):
        super().mend()
        self.zero, self.axes = np.array([1, 2, 0]) + turned([-3, 1, 0], 0.5), 0.5 + 1.2

    def report(self, stamp):
        odom, base = f"{self.name}/odom", f"{self.name}/base_footprint"
        drift = self._transform(stamp, "map", odom, [-3, 1, 0], 1.2)
        return self.reports[0](transforms=[drift, self._transform(stamp, odom, base, *self.pose)])

    def _transform(self, stamp, parent, child, place, yaw):
        message = TransformStamped(child_frame_id=child)
        message.header.stamp, message.header.frame_id = stamp, parent
        fill(message.transform.translation, message.transform.rotation, place, yaw)
        return message


class Px4(Mavros):
    def __init__(self, probe, robot):
        from px4_msgs.msg import OffboardControlMode, TrajectorySetpoint, VehicleOdometry

        self.reports = VehicleOdometry, "fmu/out/vehicle_odometry"
        self.hears = TrajectorySetpoint, "fmu/in/trajectory_setpoint"
        super().__init__(probe, robot)
        topic = f"{robot.name}/fmu/in/offboard_control_mode"
        probe.watch(OffboardControlMode, topic)
        self.modes = probe.heard[topic]

    def report(self, stamp):
        (east, north, up), yaw = self.pose
        bearing = math.pi / 2 - yaw
        return self.reports[0](
            timestamp_sample=Time.from_msg(stamp).nanoseconds // 1000,
            pose_frame=1,
            position=[north, east, -up],
            q=[math.cos(bearing / 2), 0.0, 0.0, math.sin(bearing / 2)],
            velocity_frame=1,
            velocity=[self.velocity[1], self.velocity[0], -self.velocity[2]],
        )

    def read(self, message):
        assert np.isnan([*message.position, *message.acceleration, message.yaw]).all()
        north, east, down = message.velocity
        return np.array([east, north, -down], float)


class Crazyflie(Tracked):
    def __init__(self, probe, robot):
        from crazyflie_interfaces.msg import VelocityWorld
        from crazyflie_interfaces.srv import GoTo, NotifySetpointsStop

        self.hears, self.events = (VelocityWorld, "cmd_velocity_world"), []
        super().__init__(probe, robot)
        self._services = [
            probe.node.create_service(kind, f"{robot.name}/{name}", lambda *_: None)
            for kind, name in ((GoTo, "go_to"), (NotifySetpointsStop, "notify_setpoints_stop"))
        ]
        self._probe = probe
        probe.chores.append(self._serve)

    mend = Drone.mend

    def note(self, message):
        self.events.append(message)
        return message

    def read(self, message):
        return xyz(message.vel)

    def _serve(self):
        for service in self._services:
            if request := service.handle.service_take_request(service.srv_type.Request)[0]:
                self._probe.pump()  # What was published before it.
                self.events.append(request)


class Drones(dict):
    """By name, one of each class in `makes`, stepped by the probe's waiting."""

    def __init__(self, probe, makes):
        super().__init__({r.name: makes[r.name](probe, r) for r in probe.scenario.robots})
        self.time, self._probe, self._stepped_at = 100.0, probe, 0.0
        self._clock = probe.node.create_publisher(Clock, "/clock", 10)
        probe.chores.append(self._advance)

    def _advance(self):
        inboxes = [self._probe.heard[drone.topic] for drone in self.values()]
        if time.monotonic() - self._stepped_at < (0.004 if all(inboxes) else 0.3):
            return
        self._stepped_at = time.monotonic()
        self.time += STEP
        stamp = Time(nanoseconds=round(self.time * 1e9)).to_msg()
        for drone, inbox in zip(self.values(), inboxes, strict=True):
            if inbox:
                drone.command = drone.read(inbox[-1])
                inbox.clear()
            drone.velocity += (drone.obey(drone.command) - drone.velocity) * STEP / 0.2
            drone.position += drone.velocity * STEP
            drone.publisher.publish(drone.report(stamp))
        self._clock.publish(Clock(clock=stamp))


def write_parameters(folder, **parameters):
    clock = {"use_sim_time": True, "lockstep": True, "patience": 1.0}
    file = folder / "parameters.yaml"
    file.write_text(json.dumps({"/**": {"ros__parameters": clock | parameters}}))
    return str(file)


def write_airfield(folder, defenders, attackers, **changes):
    """Pairs of quadrotors that face north, 8 m apart. The first attacker is caught at 3.4 s."""

    def team(names, y, **more):
        common = {"max_speed": 1, "model": "iris", "heading": 1.57, **more}
        return [{"name": n, "position": [3 * i, y, 3], **common} for i, n in enumerate(names)]

    scenario = {
        "time_limit": 15,
        "domain": {"box": {"min": [-8, -8, 0], "max": [8, 8, 6]}},
        "target": {"cylinder": {"center": [0, 6], "radius": 1, "z": [0, 6]}},
        "defenders": team(defenders, 3, capture_radius=2),
        "attackers": team(attackers, -5),
    }
    file = folder / "airfield.json"
    file.write_text(json.dumps(scenario | changes))
    return file
