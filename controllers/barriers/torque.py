"""Keeps the reference within what the motors can give."""

import math

import numpy as np

from controllers import checks
from controllers.barriers.base import ArmBarrier
from controllers.barriers.table import FIRST, LOWER, Priority, Rows, RowTable, begin_row
from controllers.compiled import compiled
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_PLANNED = 0.3  # of what is spare, that braking counts on; the rest is for pose and push
NO_DOUBT = np.zeros(0)
_PRIORITY = float(Priority.TORQUE)


class TorqueBarrier(ArmBarrier):
    """|heavier · M q̈ + C + G − Jᵀ f| ≤ (1 − reserve) · limits.

    Args:
        limits: (n,) [N·m or N]. An infinite limit gives no row.
        reserve: the share that is left to the tracker.
        heavier: the factor by which to doubt the torque that an acceleration takes. Above 1 it
            also counts on no help from an unmodelled torque, as friction turns with the motion.
    """

    def __init__(self, limits: Floats, reserve: float = 0.1, heavier: float = 1.0) -> None:
        if not checks.positive("reserve", reserve, or_zero=True) < 1:
            raise ParameterError(f"reserve is a share below 1, got {reserve}")
        self.allowed = (1 - reserve) * checks.per_joint("limits", limits)
        self._heavier = checks.positive("heavier", heavier)
        self.joint_count, self._zero = len(self.allowed), np.zeros(len(self.allowed))

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        data, dynamics = table.reserve(2 * arm.joints), (arm.mass_matrix, arm.coasting_torque)
        doubts = self._heavier, arm.unmodelled_torque if self._heavier > 1.0 else NO_DOUBT
        table.count = write_torque_rows(
            data, table.count, *dynamics, self._zero, self.allowed, 1.0, *doubts
        )

    def rows(self, arm: ArmMotion) -> Rows:
        return self._table(arm).rows()

    def overload(self, arm: ArmMotion) -> tuple[int, float] | None:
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


@compiled
def write_torque_rows(
    table: Array,
    row: int,
    mass: Array,
    coasting: Array,
    middle: Array,
    reach: Array,
    scale: float,
    heavier: float,
    doubted: Array,
) -> int:
    """|heavier · M q̈ + coasting − middle| ≤ scale · reach, with and without the `doubted` part of
    `coasting`. Gives the next free row."""
    for sign in (1.0, -1.0):
        for j in range(len(reach)):
            if reach[j] < math.inf:
                begin_row(table, row, 0.0, _PRIORITY, j)
                table[row, LOWER] = sign * (middle[j] - coasting[j]) - scale * reach[j]
                table[row, LOWER] += max(sign * doubted[j], 0.0) if len(doubted) else 0.0
                # Where the joint has to yield, a doubt that let it yield less would not be caution.
                factor = sign * heavier if table[row, LOWER] < 0.0 else sign
                for i in range(len(reach)):
                    table[row, FIRST + i] = factor * mass[j, i]
                row += 1
    return row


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
