"""Peers that use one of our topics and yet cannot talk to us. DDS itself stays silent on them."""

from typing import cast

from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import QoSCompatibility, QoSProfile, qos_check_compatible
from rclpy.subscription import Subscription

_FOR_EVER = (2**31 - 1) * 10**9  # ns: DDS's own infinity, and below ROS's


def find_mismatch(node: Node, endpoint: Publisher | Subscription) -> str | None:
    """Describe a peer on the endpoint's topic whose type or QoS does not fit, if there is one."""
    topic = endpoint.topic_name
    sending = isinstance(endpoint, Publisher)
    kind = cast(type, endpoint.msg_type)
    ours = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
    find = node.get_subscriptions_info_by_topic if sending else node.get_publishers_info_by_topic
    for peer in find(topic):
        if peer.topic_type != ours:
            theirs = f"{peer.node_name} {'expects' if sending else 'sends'} {peer.topic_type}"
            advice = _advice(ours, peer.topic_type)
            return f"type mismatch on {topic}: {theirs}, but this node uses {ours}{advice}"
        profiles = endpoint.qos_profile, _as_declared(peer.qos_profile)
        verdict, reason = qos_check_compatible(*(profiles if sending else reversed(profiles)))
        if verdict == QoSCompatibility.ERROR:
            reason = reason.replace("ERROR: ", "").rstrip(";")
            return f"QoS mismatch on {topic} with {peer.node_name}: {reason}"
    return None


def _as_declared(profile: QoSProfile) -> QoSProfile:
    """The graph reports a duration that was left unset as infinite, which would fail the check."""
    for policy in ("deadline", "liveliness_lease_duration"):
        if getattr(profile, policy).nanoseconds >= _FOR_EVER:
            setattr(profile, policy, Duration())
    return profile


def _advice(ours: str, theirs: str) -> str:
    kinds = {ours.rpartition("/")[2], theirs.rpartition("/")[2]}
    if kinds == {"Twist", "TwistStamped"}:
        return f"; set the parameter stamped to {str(theirs.endswith('Stamped')).lower()}"
    if kinds == {"Odometry", "PoseStamped"}:
        return f"; set the parameter pose_source to {'pose' if 'Pose' in theirs else 'odometry'}"
    makers = {"px4_msgs": "px4", "crazyflie_interfaces": "crazyswarm2"}
    driver = makers.get(theirs.partition("/")[0])
    return f"; see the parameter driver, and its choice {driver}" if driver else ""
