"""Keeps the arm in poses where its motors can hold the push that acts now."""

import numpy as np

from controllers import checks
from controllers.barriers.base import GapBarrier
from controllers.barriers.condition import bound_row
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import FIRST, LOWER, Priority, RowTable, begin_row
from controllers.compiled import compiled
from controllers.models import ArmMotion, UrdfArm
from controllers.models.statics import static_torque
from controllers.vectors import Array

_LENGTH = 0.3  # m; the gap that a whole torque limit counts as, to suit a law in metres
_RELIEF = 1.0  # m/s of that gap, at which an overloaded pose is left
_WATCHED = 0.75  # of the allowed load; below it there are no rows
_PRIORITY = float(Priority.POSTURE)


class LoadBarrier(GapBarrier):
    """|G − Jᵀ f| ≤ `share` · the model's torque limits, for the wrench f as it is now.

    Torque rows alone let a steady push lead the arm to where the person is stronger than the
    motors, and then nothing is left to brake with.

    Args:
        model: the arm, with its torque limits.
        share: of those limits that a steady push may take.
        law: how fast the arm may approach such a pose.
    """

    def __init__(self, model: UrdfArm, share: float = 0.7, law: BarrierLaw | None = None) -> None:
        law, share = law or BarrierLaw(), checks.positive("share", share)
        law = BarrierLaw(law.gains, "distance", law.braking, _RELIEF)
        self.model, self.joint_count = model, model.joints
        self._constants = np.array([*law.condition(), share, *model.torque_limits])
        self._load = np.zeros((model.joints + 1, model.joints))
        count = 2 * int(np.isfinite(model.torque_limits).sum())
        super().__init__(law, [law.condition()] * count, _PRIORITY)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        table.count = _fill(
            table.reserve(len(self.conditions)),
            table.count,
            self._constants,
            self._load,
            self.model.weights,
            arm.frames,
            arm.twists,
            arm.tool_jacobian,
            arm.wrench,
            arm.coasting_torque,
            arm.velocity,
            arm.acceleration,
            arm.timestep,
            arm.memory,
        )

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        table = self._table(arm)
        gaps[:], gaps[:, 0] = 0.0, _LENGTH * self._constants[6]
        gaps[: table.count] = table.data[: table.count, :LOWER]


@compiled
def _fill(
    table: Array,
    row: int,
    constants: Array,
    load: Array,
    weights: Array,
    frames: Array,
    twists: Array,
    jacobian: Array,
    wrench: Array,
    coasting: Array,
    velocity: Array,
    last: Array,
    timestep: float,
    memory: float,
) -> int:
    """`constants` is the `Condition`, the share, and the torque limits."""
    share, limits, loaded = constants[6], constants[7:], False
    for j in range(len(limits)):
        loaded = loaded or abs(coasting[j]) > _WATCHED * share * limits[j]
    if not loaded:
        return row
    static_torque(weights, frames, twists, jacobian, wrench, load)
    for sign in (1.0, -1.0):
        for j in range(len(limits)):
            scale = sign * _LENGTH / limits[j]
            if scale != 0.0:
                begin_row(table, row, _LENGTH * share + scale * load[-1, j], _PRIORITY, j)
                for i in range(len(limits)):
                    table[row, FIRST + i] = scale * load[j, i]
                    table[row, 1] += scale * load[j, i] * velocity[i]
                bound_row(constants, table, row, timestep, memory, last)
                row += 1
    return row
