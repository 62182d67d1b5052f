"""The node: its topics, services and parameters. docs/ros.md lists them."""

import math
import re
from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import WrenchStamped
from rcl_interfaces.msg import SetParametersResult
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from controllers import ParameterError, PushsafeError, SafeController, Status
from controllers.streams import Frames, MessageLoop, Refusal, Stream, Streams
from sim.errors import InputError
from sim.ros import markers
from sim.ros.topics import (
    NEWEST,
    OUT,
    RECENT,
    command_order,
    parameter,
    push_sign,
    seconds,
    wrench_of,
)
from sim.scene import Scene, change_scene

_GAINS = ("mass", "damping", "stiffness")
_BLEND_TIME = 0.5  # s, over which new gains take over
_PATIENT = 1.0  # s, the least timeout for a simulated arm, which waits for the node


class ControllerNode(Node):
    """Turns messages into calls of its `loop`, and commands into messages.

    Args:
        scene: what `controller` was made from.
        controller: to run.
        frames: of its arm.
        simulated: whether the arm is.
        enable: as soon as the messages allow, and not only when asked.
    """

    def __init__(
        self,
        scene: Scene,
        controller: SafeController,
        frames: Frames,
        simulated: bool = False,
        enable: bool = False,
    ) -> None:
        super().__init__("pushsafe")
        self._scene, self._controller, self._frames = scene, controller, frames
        self._to_enable, self._least_timeout = enable, _PATIENT * simulated
        self._said, self._scenery = "", list(controller.obstacles)
        self._fixed_markers: dict[int, list[Any]] = {}
        names = controller.joint_names
        self._places = [names.index(name) for name in command_order(self, names)]
        self._sign = push_sign(self)

        self._commands = self.create_publisher(Float64MultiArray, "commands", OUT)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._markers = self.create_publisher(MarkerArray, "~/markers", OUT)
        self.loop = MessageLoop(controller, frames, self._subscribe(), self._send)
        self._declare_gains()
        for action in (self.enable, self.stop, self.loop.reset, self.loop.tare):
            self.create_service(Trigger, f"~/{action.__name__}", partial(_serve, action))

    def enable(self) -> None:
        self.loop.enable()
        self._to_enable = False

    def stop(self) -> None:
        self.loop.stop("The stop service was called.")
        self._to_enable = False

    def report(self) -> None:
        """Call this some times a second."""
        if self._to_enable:
            with suppress(Refusal):
                self.enable()
        status = self._status()
        message = DiagnosticArray(status=[status])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)
        words = status.message if ": " in status.message else "Running."
        if (gist := re.sub(r"[\d.]+", "", words)) != self._said:  # a figure may keep changing
            self._said = gist
            self.get_logger().info(repr(words)[1:-1])  # it may quote the names in a message
        if self._markers.get_subscription_count():
            self._markers.publish(MarkerArray(markers=self._picture()))

    def _subscribe(self) -> Streams:
        """Callbacks run in this order, so a state finds the push that came with it."""

        def stream(kind: Any, topic: str, callback: Any, qos: Any, timeout: float) -> Stream:
            return Stream(self.create_subscription(kind, topic, callback, qos).topic_name, timeout)

        states = self._timeout("state_timeout", max(0.05, 5 * self._scene.period))
        pushes, solids = self._timeout("push_timeout", 0.1), self._timeout("marker_timeout", 0.25)
        if (sensing := self._controller.sensing.kind) == "wrench":
            push = stream(WrenchStamped, "wrench", self._on_wrench, NEWEST, pushes)
        elif sensing == "joint_torque":
            push = stream(JointState, "external_torques", self._on_torques, NEWEST, pushes)
        else:
            push = Stream("", math.inf, needed=False)
        obstacles, people = (
            stream(MarkerArray, kind, partial(self._on_markers, kind), RECENT, solids)
            for kind in ("obstacles", "people")
        )
        obstacles.needed, people.needed = False, bool(self._controller.people)
        joints = stream(JointState, "joint_states", self._on_joints, NEWEST, states)
        return Streams(joints, push, obstacles, people)

    def _on_joints(self, state: Any) -> None:
        stamp = seconds(state.header.stamp)
        self.loop.on_joints(state.name, state.position, state.velocity, state.effort, stamp)

    def _on_wrench(self, message: Any) -> None:
        wrench = [self._sign * value for value in wrench_of(message)]
        self.loop.on_wrench(message.header.frame_id, wrench)

    def _on_torques(self, state: Any) -> None:
        self.loop.on_torques(state.name, [self._sign * value for value in state.effort])

    def _on_markers(self, kind: str, message: Any) -> None:
        try:
            self.loop.on_solids(kind, *markers.solids_of(message, self.loop.stamp))
        except ParameterError as error:
            self.loop.on_solids(kind, {}, fault=str(error))

    def _send(self, output: Sequence[float]) -> None:
        self._commands.publish(Float64MultiArray(data=[float(output[n]) for n in self._places]))

    def _timeout(self, name: str, default: float) -> float:
        value = parameter(self, name, max(default, self._least_timeout), "the longest silence [s]")
        if type(value) not in (int, float) or not 2 * self._scene.period <= value < math.inf:
            raise InputError(f"{name} = {value!r}: must be a time in s, of two periods or more.")
        return float(value)

    def _declare_gains(self) -> None:
        """With the damping as a number, so that no parameter changes with another."""
        table, gains = self._scene.admittance, {}
        for prefix, built, axes in (
            ("admittance", table.build(), len(self._scene.axes)),
            ("admittance.rotation", table.rotation.build(), 3),
        ):
            for name in _GAINS:
                default = list(getattr(built, name)[:axes])
                key, about = f"{prefix}.{name}", "one number, or one for each axis"
                gains[key] = parameter(self, key, default, about, fixed=False)
        self._tune(gains, 0.0)
        self.add_on_set_parameters_callback(self._on_parameters)

    def _on_parameters(self, given: Sequence[Any]) -> Any:
        gains = {each.name: each.value for each in given if each.name.startswith("admittance.")}
        try:
            if gains:
                self._tune(gains, _BLEND_TIME * self.loop.enabled)
        except PushsafeError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _tune(self, gains: dict[str, Any], duration: float) -> None:
        lists = {
            key: list(each) if isinstance(each, array) else each for key, each in gains.items()
        }
        scene = change_scene(self._scene, lists)
        table = scene.admittance
        self._controller.reference.blend(table.build(), table.rotation.build(), duration)
        self._scene = scene

    def _status(self) -> Any:
        command, too_fast = self.loop.command, self._controller.too_fast
        if command is None:
            name, cause, level = "WAITING", self.loop.problem(), DiagnosticStatus.WARN
            cause = cause or f"Call {self.resolve_service_name('~/enable')} to start."
        else:
            name, cause = command.status.name, command.cause
            troubled = command.status >= Status.RECOVERING or too_fast or command.oscillation
            level = DiagnosticStatus.WARN if troubled else DiagnosticStatus.OK
            level = DiagnosticStatus.ERROR if cause else level
        values = {"status": name, "cause": cause, "too_fast": ", ".join(too_fast)}
        return DiagnosticStatus(
            level=level,
            name=self.get_fully_qualified_name(),
            message=f"{name}: {cause}" if cause else name,
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )

    def _picture(self) -> list[Any]:
        """Of the scene's obstacles and the last command. RViz can show the others' own markers."""
        picture, time = [], self._controller.reference.time
        for index, each in enumerate(self._scenery):
            if each.motion or index not in self._fixed_markers:
                moved = each.moved(time).position
                self._fixed_markers[index] = markers.shape_markers(each.shape, moved)
            picture += self._fixed_markers[index]
        picture += markers.command_markers(self.loop.command) if self.loop.command else []
        for number, marker in enumerate(picture):
            marker.header.frame_id, marker.ns, marker.id = self._frames.root, "pushsafe", number
        return picture


def _serve(action: Callable[[], None], _: Any, response: Any) -> Any:
    try:
        action()
        response.success = True
    except Refusal as refusal:
        response.success, response.message = False, str(refusal)
    return response
