"""Keeps the reference within what the motors can give."""

import numpy as np

from controllers.barriers.base import Priority, Rows, both_ways, tags
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_PLANNED = 0.3  # of the spare torque that braking counts on; the rest is for pose and push


class TorqueBarrier:
    """|M q̈ + C + G − Jᵀ f| ≤ (1 − reserve) · limits [N·m or N].

    The reserve is left to the tracker. An infinite limit gives no row.
    """

    def __init__(self, limits: Floats, reserve: float = 0.1) -> None:
        allowed = (1 - reserve) * np.asarray(limits, dtype=float)
        self._pick, self._bounds = both_ways(-allowed, allowed)
        self._rest = (np.zeros(len(self._bounds)), *tags(len(self._bounds), Priority.TORQUE))

    def rows(self, arm: ArmMotion) -> Rows:
        lower = self._bounds - self._pick.dot(arm.coasting_torque)
        return Rows(self._pick.dot(arm.mass_matrix), lower, *self._rest)


def available_braking(arm: ArmMotion, limits: Array, axes: int) -> tuple[float, Array]:
    """Decelerations to plan with in this pose: the tool's [m/s²] and each joint's [rad/s²].

    Each is a share of what the weakest motor allows in the worst direction. `axes` is the number
    of the tool Jacobian's rows that are controlled.
    """
    spare = _PLANNED * np.maximum(limits - np.abs(arm.coasting_torque), 0.1 * limits)
    inverse = np.linalg.pinv(arm.tool_jacobian[:axes], rcond=0.02)[:, :3]
    with np.errstate(divide="ignore"):
        tool = np.min(spare / np.linalg.norm(arm.mass_matrix @ inverse, axis=1))
        joints = np.min(spare[:, None] / np.abs(arm.mass_matrix), axis=0)
    return float(tool), joints
