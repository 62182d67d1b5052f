"""Where the joint-space reference is, and what it remembers of its last steps."""

from collections.abc import Sequence

import numpy as np

from controllers import checks
from controllers.compiled import compiled
from controllers.models import UrdfArm
from controllers.vectors import Array, Floats


class JointState:
    """It starts at rest in the (n,) `pose`. `timestep` is in s.

    Attributes:
        position: (n,) at the next sample.
        arm: the motion, coasted one step ahead of that. Each step writes over it.
    """

    def __init__(self, model: UrdfArm, pose: Floats, timestep: float) -> None:
        self._model, self.arm = model, model.at_rest(pose)
        self.position, self._sample = self.arm.position.copy(), np.zeros((3, model.joints))
        self._has_past = False
        self.arm.timestep = 0.0  # so these change nothing, but leave no compiling for the loop
        self.advance(self.arm.acceleration.copy())
        self.learn([0.0] * model.joints, 0.0)
        self.arm.timestep = timestep

    def place(self, position: Floats, velocity: Floats) -> None:
        arm = self.arm
        self.position[:], arm.velocity[:] = position, velocity
        arm.position[:] = self.position + arm.timestep * arm.velocity

    def forget(self, accelerations: bool) -> None:
        """The last planned torque, and perhaps the `accelerations`, are nothing to go on from."""
        self._has_past = False
        if accelerations:
            self.arm.acceleration[:] = self.arm.earlier_acceleration[:] = 0.0

    def learn(self, disturbance: Sequence[float], share: float) -> None:
        """Take that `share` of the torque which explains an (n,) unmodelled acceleration."""
        seen, limits = np.array(disturbance, float), self._model.torque_limits
        checks.require_joints("the tracker", len(seen), len(limits))
        _learn(self.arm.unmodelled_torque, share, self.arm.mass_matrix, seen, limits)

    def update(self, time: float, load: list[float], link_load: Sequence[float]) -> None:
        """Work out `arm` at `time` [s], under a (6,) wrench and any (n,) torques from outside."""
        arm, unmodelled = self.arm, self.arm.unmodelled_torque
        arm.time, arm.wrench[:] = time, load
        self._model.update(arm, unmodelled - link_load if link_load else unmodelled)
        if not self._has_past:
            arm.last_torque[:] = arm.coasting_torque + arm.mass_matrix.dot(arm.acceleration)
            arm.last_tool_acceleration[:] = arm.tool_jacobian[:3].dot(arm.acceleration)
            arm.last_tool_acceleration += arm.linear_drift
            self._has_past = True

    def advance(self, acceleration: Array) -> list[list[float]]:
        """Take a step. Gives the position and velocity that it leaves, and the acceleration."""
        arm = self.arm
        _euler(
            acceleration,
            arm.timestep,
            self.position,
            arm.velocity,
            arm.position,
            arm.acceleration,
            arm.earlier_acceleration,
            self._sample,
            arm.mass_matrix,
            arm.coasting_torque,
            arm.last_torque,
            arm.tool_jacobian,
            arm.tool_drift,
            arm.last_tool_acceleration,
        )
        return self._sample.tolist()


@compiled
def _euler(
    acceleration: Array,
    timestep: float,
    position: Array,
    velocity: Array,
    coasted: Array,
    last: Array,
    earlier: Array,
    sample: Array,
    mass: Array,
    coasting: Array,
    torque: Array,
    jacobian: Array,
    drift: Array,
    linear: Array,
) -> None:
    """Note the (3, n) `sample`, and then advance everything else in place, velocity first.

    Also note the `torque` and the tool's `linear` acceleration that go with the step.
    """
    for j in range(len(position)):
        sample[0, j], sample[1, j], sample[2, j] = position[j], velocity[j], acceleration[j]
        velocity[j] += timestep * acceleration[j]
        position[j] += timestep * velocity[j]
        coasted[j] = position[j] + timestep * velocity[j]
        earlier[j], last[j] = last[j], acceleration[j]
    for i in range(len(torque)):
        torque[i] = coasting[i]
        for j in range(len(torque)):
            torque[i] += mass[i, j] * acceleration[j]
    for i in range(3):
        linear[i] = drift[i]
        for j in range(len(torque)):
            linear[i] += jacobian[i, j] * acceleration[j]


@compiled
def _learn(torque: Array, share: float, mass: Array, disturbance: Array, limits: Array) -> None:
    """torque += share · (−mass · disturbance − torque), within the motors' limits."""
    for i in range(len(torque)):
        seen = 0.0
        for j in range(len(torque)):
            seen -= mass[i, j] * disturbance[j]
        torque[i] = min(max(torque[i] + share * (seen - torque[i]), -limits[i]), limits[i])
