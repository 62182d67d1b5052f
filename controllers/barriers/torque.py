"""Keeps the reference within what the motors can give."""

import math

import numpy as np

from controllers import checks
from controllers.barriers.base import Priority, Rows, both_ways, tags
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_PLANNED = 0.3  # of what is spare, that braking counts on; the rest is for pose and push


class TorqueBarrier:
    """|M q̈ + C + G − Jᵀ f| ≤ (1 − reserve) · limits.

    Args:
        limits: (n,) [N·m or N]. An infinite limit gives no row.
        reserve: the share that is left to the tracker.
    """

    def __init__(self, limits: Floats, reserve: float = 0.1) -> None:
        if not checks.positive("reserve", reserve, or_zero=True) < 1:
            raise ParameterError(f"reserve is a share below 1, got {reserve}")
        self.allowed = (1 - reserve) * checks.per_joint("limits", limits)
        self.joints = len(self.allowed)
        self._pick, self._bounds = both_ways(-self.allowed, self.allowed)
        self._rest = (np.zeros(len(self._bounds)), *tags(len(self._bounds), Priority.TORQUE))

    def rows(self, arm: ArmMotion) -> Rows:
        checks.require_joints("TorqueBarrier", self.joints, len(arm.velocity))
        lower = self._bounds - self._pick.dot(arm.coasting_torque)
        return Rows(self._pick.dot(arm.mass_matrix), lower, *self._rest)

    def weakest_joint(self, arm: ArmMotion) -> tuple[int, float] | None:
        """The joint that the push overloads most, if any, and the force [N] that it can hold."""
        weakest, most = 0, 0.0
        pushes = arm.wrench.dot(arm.tool_jacobian).tolist()
        for joint, (torque, allowed) in enumerate(
            zip(arm.coasting_torque.tolist(), self.allowed.tolist())
        ):
            excess, pushed = abs(torque) - allowed, -pushes[joint] * math.copysign(1.0, torque)
            if pushed > 0 and excess / pushed > most:
                weakest, most = joint, excess / pushed
        return (
            (weakest, max(1 - most, 0.0) * math.hypot(*arm.wrench[:3].tolist())) if most else None
        )


def available_braking(
    arm: ArmMotion, torques: Array, accelerations: Array, axes: int
) -> tuple[float, Array]:
    """Decelerations to plan with in this pose: the tool's [m/s²] and each joint's [rad/s²].

    Each is a share of what the tightest of the (n,) limits allows in the worst direction. `axes`
    is the number of the tool Jacobian's rows that are controlled.
    """
    unlimited = np.isinf(torques)
    spare = np.maximum(torques - np.abs(arm.coasting_torque), 0.1 * torques)
    inverse = np.linalg.pinv(arm.tool_jacobian[:axes], rcond=0.02)[:, :3]
    mass = np.where(unlimited[:, None], 0.0, arm.mass_matrix)
    with np.errstate(divide="ignore"):
        by_torque = _PLANNED * spare / np.linalg.norm(mass @ inverse, axis=1)
        by_acceleration = _PLANNED * accelerations / np.linalg.norm(inverse, axis=1)
        joints = np.min(_PLANNED * spare[:, None] / np.abs(mass), axis=0)
    return float(min(*by_torque, *by_acceleration)), np.minimum(joints, _PLANNED * accelerations)


def holdable_force(arm: ArmMotion, torques: Array) -> tuple[int, float]:
    """The joint that gives way first in this pose, and the force [N] at which it does, pushed in
    the worst direction. `arm` is at rest, and `torques` (n,) are the limits."""
    spare = np.maximum(torques - np.abs(arm.coasting_torque), 0.0)
    forces = spare / np.maximum(np.linalg.norm(arm.tool_jacobian[:3], axis=0), 1e-12)
    return int(forces.argmin()), float(forces.min())
