"""A wrist sensor on an arm: its readings in the world frame, and its tool in the dynamics."""

from collections import deque

import numpy as np

from controllers.errors import ParameterError
from controllers.models import ArmMotion, UrdfArm
from controllers.sensing.measurement import Measurement
from controllers.sensing.wrist_sensor import WristSensor
from controllers.vectors import Array, Floats


class MountedSensor:
    """It is also the `Model` of the arm with the sensor's tool, for a torque drive.

    The tool's weight and inertia reach the motors through the reading, like any other force.

    Args:
        sensor: its mounting and calibration.
        model: the arm, without the tool.
        start: (n,) its first pose.
        delay: the number of control periods until a torque acts.
    """

    coordinates = "joint"

    def __init__(self, sensor: WristSensor, model: UrdfArm, start: Array, delay: float) -> None:
        self.mount(sensor)
        self._model, self._arm = model, model.at_rest(start)
        self._asked = deque([np.zeros(model.joints)], round(delay) + 1)  # joint accelerations
        self.torque_limits, self.joint_names = model.torque_limits, model.joint_names
        self.observe, self.joint_state = model.observe, model.joint_state

    def mount(self, sensor: WristSensor) -> None:
        if not isinstance(sensor, WristSensor):
            raise ParameterError(f"expected a WristSensor, got {sensor!r}")
        self.sensor = sensor

    def step(self, measured: Measurement) -> tuple[list[float], list[float]]:
        """The (6,) wrench on the arm in the world frame, and the part that is the tool's weight."""
        if measured.state_valid:
            self._arm = self._model.at_rest(measured.position)
        weight = self.sensor.weight(self._arm.tool_rotation, self._model.gravity).tolist()
        if not measured.force_valid:  # the motors still have the tool to hold
            return weight, weight
        return self.sensor.load(self._arm.tool_rotation, measured.wrench).tolist(), weight

    def torque(
        self, position: Floats, velocity: Floats, acceleration: Floats, wrench: Floats
    ) -> list[float]:
        """Once a cycle. The reading holds the inertia of an earlier command's acceleration, and a
        fast tracker would ring on that lag, so the torque for the difference is added."""
        moves, asked = self._center_jacobian(self._arm), np.array(acceleration)
        inertia = self.sensor.mass * moves.dot(asked - self._asked[0]).dot(moves)
        self._asked.append(asked)
        return (inertia + self._model.torque(position, velocity, acceleration, wrench)).tolist()

    def inertia(self, arm: ArmMotion) -> Array:
        """(n, n): what its tool adds to the mass matrix of `arm`."""
        moves = self._center_jacobian(arm)
        return self.sensor.mass * moves.T.dot(moves)

    def _center_jacobian(self, arm: ArmMotion) -> Array:
        """(3, n), of the tool's centre of mass."""
        jacobian, (x, y, z) = arm.tool_jacobian, arm.tool_rotation.dot(self.sensor.center).tolist()
        return jacobian[:3] + np.dot([[0, z, -y], [-z, 0, x], [y, -x, 0]], jacobian[3:])
