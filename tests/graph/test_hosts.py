"""A game across three hosts: network namespaces on a switch, all made here and gone afterwards."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from ra_bringup.graph import GraphOptions, list_nodes
from ra_bringup.graph.processes import Processes, command_of

pytestmark = pytest.mark.ros

HOST_OF = {
    "simulator": "robots",
    "witness": "robots",
    "referee": "defence",
    "allocator": "defence",
    "coordinators": "defence",
    "defender_safety": "defence",
    "attackers": "attack",
    "attacker_safety": "attack",
}
# As docs/real-robots.md advises for a lossy network.
PARAMETERS = "/**: {ros__parameters: {odometry_timeout: 0.15, target_timeout: 0.1}}"


class Network:
    """Each namespace lives as long as its `cat`. None has a way out."""

    def __init__(self, stack):
        self._pids = {}
        for name in ("switch", "robots", "defence", "attack"):
            holder = subprocess.Popen(
                ["unshare", "--net", "sh", "-c", "echo; exec cat"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
            )
            stack.enter_context(holder).stdout.readline()
            self._pids[name] = holder.pid
        self.shell("switch", "ip link add hub type bridge mcast_snooping 0; ip link set hub up")
        for number, host in enumerate(("robots", "defence", "attack"), 1):
            self.shell(
                "switch",
                f"ip link add {host} type veth peer name eth0 netns {self._pids[host]};"
                f"ip link set {host} master hub up",
            )
            self.shell(
                host,
                f"ip address add 192.0.2.{number}/24 dev eth0; ip link set eth0 up;"
                "ip link set lo up; ip route add 224.0.0.0/4 dev eth0; nft add table ip wire;"
                "nft 'add chain ip wire input { type filter hook input priority 0; }';"
                "nft add rule ip wire input iif eth0 numgen random mod 10 == 0 counter drop",
            )

    def on(self, host):
        return ["nsenter", "--net", "--target", str(self._pids[host])]

    def shell(self, host, script):
        return subprocess.check_output([*self.on(host), "sh", "-ec", script], text=True)


@pytest.fixture
def network():
    tools = all(map(shutil.which, ("ip", "nft", "unshare", "nsenter")))
    if not tools or subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("making hosts needs iproute2, nftables and the right to make network namespaces")
    with ExitStack() as stack:
        yield Network(stack)


def test_a_game_outlasts_packet_loss_and_a_partition(network, write_field, tmp_path):
    path, result_file, speeds = write_field(3.5), tmp_path / "result.json", tmp_path / "speeds"
    (tmp_path / "parameters.yaml").write_text(PARAMETERS)
    options = GraphOptions(lockstep=False, params_file=str(tmp_path / "parameters.yaml"))
    commands = {
        node.name: command_of(node, options) for node in list_nodes(path, options, result_file)
    }
    witness = Path(__file__).with_name("graph_witness.py")
    commands["witness"] = [sys.executable, str(witness), str(path), str(speeds)]
    environment = {
        "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",  # shared memory would go round the switch
        "FASTRTPS_DEFAULT_PROFILES_FILE": "",
        "FASTDDS_DEFAULT_PROFILES_FILE": "",
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
        "ROS_LOCALHOST_ONLY": "",
    }
    processes = Processes(environment, tmp_path, print)
    speeds.touch()

    def samples():
        return [json.loads(line) for line in speeds.read_text().split("\n")[:-1]] or [[0, 0]]

    def until(condition):
        deadline = time.monotonic() + 240
        while not condition():
            assert time.monotonic() < deadline
            assert not any(processes.ended().values()), processes.last_words
            processes.listen(0.1)

    try:
        for name, command in commands.items():
            processes.start(name, [*network.on(HOST_OF[name]), *command])
        until(lambda: samples()[-1][1] > 0.2)

        network.shell("switch", "ip link set robots nomaster")
        cut_at = samples()[-1][0]
        until(lambda: samples()[-1][0] > cut_at + 3)
        assert max(speed for at, speed in samples() if at > cut_at + 1) == 0

        network.shell("switch", "ip link set robots master hub")
        until(lambda: "referee" not in processes.running)
    finally:
        processes.stop(list(processes.running))
        processes.close()

    result = json.loads(result_file.read_text())
    assert result["finished"]
    assert result["captured"] == ["a1", "a2", "a3"]
    assert result["min_separation"] > 0.2
    assert "packets 0 " not in network.shell("defence", "nft list ruleset")
