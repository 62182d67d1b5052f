"""The process of `--simulate`: the PyBullet arm behind a driver's topics."""

import pickle
import random
import select
import sys
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from geometry_msgs.msg import Vector3, Wrench, WrenchStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.time import Time
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from visualization_msgs.msg import MarkerArray

from controllers import Command, ParameterError, PushsafeError, SafeController
from controllers.streams import Frames
from controllers.vectors import NO_WRENCH, Floats, Vec3, clean_wrench
from sim.assembly import Stage
from sim.ros import markers
from sim.ros.topics import NEWEST, OUT, command_order, push_sign, ros, wrench_of
from sim.scene import Scene
from sim.simulation import Simulation

_LONGEST_WAIT = 0.25  # s, for the answer to a state
_IDLE_WAIT = 0.03  # s between states until the first command, so that a busy node misses few
_PUSH_TIME = 0.5  # s, for which a message on `push` acts
_KEPT = 200_000  # delays


class Driver(Node):
    """Publishes an arm's readings, and takes its commands. Timestamps count simulated time.

    It waits for each command, so a slow computer slows the arm down and does not upset its control.

    Attributes:
        delays: from publishing a state to receiving the next command [s].
    """

    def __init__(self, scene: Scene, controller: SafeController, frames: Frames) -> None:
        super().__init__("simulated_arm")
        self._period, self._controller, self._frames = scene.period, controller, frames
        names, self._sign = controller.joint_names, push_sign(self)
        self._places = list(map(command_order(self, names).index, names))
        self._listed = random.Random(scene.seed).sample(range(len(names)), len(names))
        self._names = [names[index] for index in self._listed]  # drivers keep to no order
        self._states = self.create_publisher(JointState, "joint_states", NEWEST)
        self._wrenches = self.create_publisher(WrenchStamped, "wrench", OUT)
        self._torques = self.create_publisher(JointState, "external_torques", OUT)
        self._people = self.create_publisher(MarkerArray, "people", OUT)
        self.create_subscription(Float64MultiArray, "commands", self._on_command, NEWEST)
        self.create_subscription(WrenchStamped, "push", self._on_push, NEWEST)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self)
        self._command: list[float] = []
        self._push, self._pushed_at = list(NO_WRENCH), 0.0
        self._stamp, self._people_due = self.get_clock().now().nanoseconds, 0
        self._people_interval = round(1e9 / max((each.rate for each in scene.people), default=1))
        self._due, self._asked_at = time.monotonic(), 0.0
        self.delays: deque[float] = deque(maxlen=_KEPT)

    def exchange(self, position: Floats, velocity: Floats, push: Floats) -> list[float]:
        """The command for these readings, in real time at most. Until the first one comes, the arm
        stays as it is. Raises EOFError once the standard input has ended."""
        while not select.select([sys.stdin], [], [], 0)[0]:
            self._frames.move(position)
            self._publish(position, velocity, push)
            self._stamp += round(1e9 * self._period)
            wait = self._period if self._command else _IDLE_WAIT
            self._due = max(self._due + wait, time.monotonic())
            while (left := self._deadline() - time.monotonic()) > 0:
                self._executor.spin_once(timeout_sec=left)
            if self._command:
                return self._command
        raise EOFError

    def pushed(self) -> Sequence[float]:
        """(6,) in the world frame, as the topic `push` asks."""
        return self._push if time.monotonic() - self._pushed_at < _PUSH_TIME else NO_WRENCH

    def _deadline(self) -> float:
        return self._asked_at + _LONGEST_WAIT if self._asked_at else self._due

    def _publish(self, position: Floats, velocity: Floats, push: Floats) -> None:
        state, sensing = JointState(name=self._names), self._controller.sensing.kind
        state.header.stamp = Time(nanoseconds=self._stamp).to_msg()
        state.position, state.velocity = self._shuffled(position), self._shuffled(velocity)
        if sensing == "wrench":
            self._publish_wrench(self._sign * np.array(push), state.header.stamp)
        elif sensing == "joint_torque":
            effort = self._shuffled(self._sign * np.array(push))
            self._torques.publish(JointState(header=state.header, name=self._names, effort=effort))
        elif len(push):
            state.effort = self._shuffled(push)
        if self._controller.people and (self._stamp >= self._people_due or not self._command):
            self._people_due = self._stamp + self._people_interval
            parts = markers.body_markers(self._controller.people, self._frames.root, self._stamp)
            self._people.publish(MarkerArray(markers=parts))
        self._asked_at = time.monotonic() if self._command else 0.0
        self._states.publish(state)

    def _publish_wrench(self, reading: Any, stamp: Any) -> None:
        sensor = self._controller.sensor
        local = sensor.to_link.dot(reading) if sensor else self._frames.in_tool_axes(reading)
        force, torque = (Vector3(x=x, y=y, z=z) for x, y, z in local.reshape(2, 3).tolist())
        message = WrenchStamped(wrench=Wrench(force=force, torque=torque))
        message.header.stamp, message.header.frame_id = stamp, self._frames.tool
        self._wrenches.publish(message)

    def _shuffled(self, values: Floats) -> list[float]:
        return [float(values[index]) for index in self._listed]

    def _on_command(self, message: Any) -> None:
        if self._asked_at:
            self.delays.append(time.monotonic() - self._asked_at)
        if len(message.data) == len(self._places):
            self._command, self._asked_at = [message.data[n] for n in self._places], 0.0

    def _on_push(self, message: Any) -> None:
        try:
            wrench = self._frames.wrench_on_tool(message.header.frame_id, wrench_of(message))
        except ParameterError as error:
            self.get_logger().warning(f"push: {error!r}", throttle_duration_sec=1.0)
        else:
            self._push, self._pushed_at = clean_wrench(wrench)[0], time.monotonic()


class SimulatedArm(Simulation):
    """A simulation whose commands come from the node. In a scene with nobody to push the arm, the
    topic `push` does."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, None if scene.force or scene.human.kind != "none" else self)
        self.driver = Driver(scene, self._controller, Frames(self.arm.model, self.arm.start))
        self._blank: Command | None = None

    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        return self.driver.pushed()

    def _decide(
        self, position: Floats, velocity: Floats, push: Floats, stamp: float | None
    ) -> Command:
        """Only its output counts. The rest is that of one step of the idle controller here."""
        self._blank = self._blank or super()._decide(position, velocity, push, stamp)
        return self._blank._replace(output=self.driver.exchange(position, velocity, push))


def main() -> None:
    scene, arguments = pickle.load(sys.stdin.buffer)
    with ros(arguments), SimulatedArm(scene) as arm:
        log, least, fastest = arm.driver.get_logger(), np.inf, 0.0
        try:
            with suppress(EOFError):
                while True:
                    sample = arm.step()
                    least, fastest = min(least, sample.clearance), max(map(abs, sample.velocity))
        except PushsafeError as error:
            log.error(str(error))
        if delays := arm.driver.delays:
            median, slow = 1e3 * np.percentile(delays, [50, 99])
            log.info(
                f"Its true clearance was at least {1e3 * least:.1f} mm, and it ends at "
                f"{fastest:.3f} rad/s. From state to command took a median of {median:.2f} ms, and "
                f"{slow:.2f} ms at the 99th percentile, in {len(delays)} cycles."
            )
        arm.driver.destroy_node()
