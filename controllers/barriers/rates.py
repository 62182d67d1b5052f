"""Keeps the reference within the limits on how fast a drive's command may change."""

import numpy as np

from controllers import checks
from controllers.barriers.base import Barrier
from controllers.barriers.table import FIRST, LOWER, Priority, RowTable, begin_row
from controllers.barriers.torque import NO_DOUBT, write_torque_rows
from controllers.compiled import compiled
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_COMMAND = float(Priority.COMMAND)


class JointAccelerationBarrier(Barrier):
    """Bounds the acceleration and jerk of the command q + lag · q̇.

    Args:
        acceleration: (n,) [rad/s²]. An infinite limit gives no row.
        jerk: (n,) [rad/s³].
        lag: of a position or velocity drive [s].
    """

    def __init__(self, acceleration: Array, jerk: Array, lag: float = 0.0) -> None:
        self._limits, self._lag, self.joint_count = np.array([acceleration, jerk]), lag, len(jerk)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        past = arm.acceleration, arm.earlier_acceleration, arm.timestep, self._lag
        data = table.reserve(self._limits.size)
        table.count = _fill_accelerations(data, table.count, self._limits, *past)


@compiled
def _fill_accelerations(
    table: Array, row: int, limits: Array, last: Array, before: Array, timestep: float, lag: float
) -> int:
    lead = lag / timestep
    for j in range(len(last)):
        most, change = limits[0, j], timestep * limits[1, j]
        command = last[j] + lead * (last[j] - before[j])
        for sign in (1.0, -1.0):
            least = min(max(sign * command - change, -most), most)
            if least > -np.inf:
                begin_row(table, row, 0.0, _COMMAND, j)
                table[row, FIRST + j] = sign
                table[row, LOWER] = (least + sign * lead * last[j]) / (1 + lead)
                row += 1
    return row


class TorqueRateBarrier(Barrier):
    """The torque that the reference needs changes by at most `limits` (n,) [N·m/s]."""

    def __init__(self, limits: Floats) -> None:
        self._limits = checks.per_joint("limits", limits)
        self.joint_count = len(self._limits)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        data, dynamics = table.reserve(2 * arm.joints), (arm.mass_matrix, arm.coasting_torque)
        table.count = write_torque_rows(
            data, table.count, *dynamics, arm.last_torque, self._limits, arm.timestep, 1.0, NO_DOUBT
        )


def available_jerk(arm: ArmMotion, torque_rates: Array, jerks: Array, axes: int) -> float:
    """Of the tool in its worst direction [m/s³], under these (n,) limits and in this pose. `axes`
    is the number of the tool Jacobian's rows that are controlled."""
    inverse = np.linalg.pinv(arm.tool_jacobian[:axes], rcond=0.02)[:, :3]
    needs = np.linalg.norm(np.vstack([arm.mass_matrix @ inverse, inverse]), axis=1)
    with np.errstate(divide="ignore"):
        return float(np.min(np.append(torque_rates, jerks) / needs))
