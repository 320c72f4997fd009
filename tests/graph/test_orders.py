"""What `guard` decides reaches the coordinators and the referee whole."""

import json
from dataclasses import replace

import numpy as np
import pytest

from ra_bringup.graph import GraphOptions, run_graph
from ra_core import Assignment, Ball, Box, Robot, Scenario
from ra_core.scenario.duties import Errand, Fence, Gate

pytestmark = pytest.mark.ros

# The defender is too slow for a pair, and has to run to its post.
SIEGE = Scenario(
    Box((-3, -3), (3, 3)),
    Ball((0, 0), 0.3),
    (Robot("d", (0.5, 0), 1, 0.5),),
    tuple(Robot(f"a{k}", (2.5, k - 1), 1.5) for k in range(3)),
)


def test_orders_lose_nothing_on_the_wire():
    from rclpy.serialization import deserialize_message, serialize_message

    from ra_msgs import msg
    from ra_ros.convert import Converter
    from ra_ros.ticks import Allocation

    lines, convert = np.arange(8.0).reshape(2, 2, 2), Converter(SIEGE)
    sent = Assignment(
        np.array([2]),
        shut_out=(0, 1),
        fence=Fence({0: (1.0, 2.0)}, (1,), lines, True),
        gates={0: Gate(*lines, 0.25)},
        errands={0: Errand((3.0, 4.0))},
    )
    data = serialize_message(convert.orders_message(Allocation(5, 1, sent)))
    heard = convert.to_orders(deserialize_message(data, msg.Orders)).assignment
    assert repr(heard) == repr(sent)


def test_one_defender_locks_three_out_and_the_game_ends_early(tmp_path):
    path = tmp_path / "siege.json"
    path.write_text(json.dumps(replace(SIEGE, time_limit=30).to_dict()))
    result = run_graph(path, GraphOptions(allocator="guard", attack="gap"), log=lambda line: None)
    assert (result.guaranteed_at_start, result.reached, result.withdrawn) == (3, [], ())
    assert result.locked_out == result.active != []
    assert result.duration < 10
