"""What the node and the simulated arm agree on."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions

from sim.errors import InputError

# A best-effort reader suits every writer, and a reliable writer every reader.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
RECENT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
OUT = QoSProfile(depth=1)


@contextmanager
def ros(arguments: Sequence[str]) -> Iterator[None]:
    """Signals are left to us, since rclpy's handler would end the publishers before we brake."""
    try:
        rclpy.init(args=["pushsafe", *arguments], signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS refuses {' '.join(arguments)}: {error}") from None
    try:
        yield
    finally:
        rclpy.shutdown()


def parameter(node: Any, name: str, default: Any, about: str, fixed: bool = True) -> Any:
    """Of any type, so that a whole number may stand for a real one, and a number for a list."""
    descriptor = ParameterDescriptor(description=about, read_only=fixed, dynamic_typing=True)
    return node.declare_parameter(name, default, descriptor).value


def command_order(node: Any, joints: Sequence[str]) -> list[str]:
    """A forward command controller takes values without names."""
    order = parameter(node, "joints", list(joints), "the order of the values in a command")
    if not isinstance(order, list) or sorted(map(str, order)) != sorted(joints):
        raise InputError(f"joints = {order}: list each of {', '.join(joints)} once.")
    return order


def push_sign(node: Any) -> float:
    inverted = parameter(node, "invert_push", False, "the sensor gives the arm's force on the hand")
    if not isinstance(inverted, bool):
        raise InputError(f"invert_push = {inverted!r}: must be true or false.")
    return -1.0 if inverted else 1.0


def seconds(stamp: Any) -> float:
    return stamp.sec + 1e-9 * stamp.nanosec


def wrench_of(message: Any) -> list[float]:
    force, torque = message.wrench.force, message.wrench.torque
    return [force.x, force.y, force.z, torque.x, torque.y, torque.z]
