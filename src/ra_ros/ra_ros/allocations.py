"""Allocations on the graph: whole on `game/orders`, and their pairs on `game/assignment`."""

from collections.abc import Callable

from rclpy.qos import QoSProfile

from ra_msgs import msg
from ra_ros import links
from ra_ros.game_node import GameNode
from ra_ros.ticks import Allocation


def advertise_allocations(node: GameNode) -> Callable[[Allocation], None]:
    """Returns the function that publishes one."""
    # In this order, so that whoever hears an assignment knows that orders are coming.
    orders = node.advertise(msg.Orders, links.ORDERS)
    assignments = node.advertise(msg.Assignment, links.ASSIGNMENT)

    def publish(allocation: Allocation) -> None:
        message = node.convert.orders_message(allocation)
        orders.publish(message)
        assignments.publish(message.assignment)

    return publish


def listen_to_allocations(
    node: GameNode,
    hear: Callable[[Allocation], None],
    profile: QoSProfile | None = None,
    wakes: bool = True,
) -> None:
    """Hear orders, or the assignments of a user's node that gives no orders."""

    def on_orders(message: msg.Orders) -> None:
        hear(node.convert.to_orders(message))

    def on_assignment(message: msg.Assignment) -> None:
        if not node.count_publishers(topic):
            hear(node.convert.to_allocation(message))

    topic = node.resolve_topic_name(links.ORDERS)
    node.listen(msg.Orders, links.ORDERS, on_orders, profile, wakes=wakes)
    node.listen(msg.Assignment, links.ASSIGNMENT, on_assignment, profile, wakes=wakes)
