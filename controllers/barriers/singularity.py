"""Keeps the arm away from its singularities."""

import numpy as np

from controllers import checks
from controllers.barriers.base import GapBarrier
from controllers.barriers.condition import bound_row
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import FIRST, LOWER, Priority, RowTable, begin_row
from controllers.compiled import compiled
from controllers.models import ArmMotion, UrdfArm
from controllers.models.manipulability import make_scratch, manipulability
from controllers.vectors import Array

_LENGTH = 0.05  # m; the gap that all of the best manipulability counts as, to suit a law in metres
_NEARLY, _EXACTLY = 0.1, 1e-6  # shares of the best manipulability, at a singularity
_ASIDE = 0.01  # rad
_LEAST_SLOPE = 0.3  # of the best manipulability per rad
_PRIORITY = float(Priority.POSTURE)


class SingularityBarrier(GapBarrier):
    """μ(q) ≥ `least` · μ_best, for the manipulability μ of the controlled axes.

    The curvature of μ is left out, so fast motion dips a little below the threshold. The
    threshold is itself a margin from μ = 0.

    Args:
        model: the arm.
        least: the share of its best manipulability to keep.
        law: how fast it may approach that threshold.
    """

    def __init__(self, model: UrdfArm, least: float = 0.25, law: BarrierLaw | None = None) -> None:
        law = law or BarrierLaw()
        law = BarrierLaw(law.gains, "distance", law.braking * _LENGTH, law.recovery_speed * _LENGTH)
        super().__init__(law, [law.condition()], _PRIORITY)
        self._model, self.joint_count = model, model.joints
        threshold = _LENGTH * checks.positive("least", least, or_zero=True)
        scale = _LENGTH / model.manipulability.best
        self._constants = np.array([*law.condition(), threshold, scale, model.axes])
        self._scratch = make_scratch(model.joints, model.axes)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        own = table.reserve(1), table.count, self._constants, *self._scratch
        state = arm.velocity, arm.acceleration, arm.timestep, arm.memory
        if _fill(*own, arm.tool_jacobian, arm.tool_jacobian, *state) < _EXACTLY * _LENGTH:
            # μ has a corner at a singularity, so take its gradient from beside it.
            aside = self._model.at_rest(arm.position + _ASIDE * np.sin(1.0 + np.arange(arm.joints)))
            _fill(*own, arm.tool_jacobian, aside.tool_jacobian, *state)
        table.count += 1

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        gaps[:] = self._table(arm).data[:1, :LOWER]


@compiled
def _fill(
    table: Array,
    row: int,
    constants: Array,
    gram: Array,
    inverse: Array,
    jacobian: Array,
    aside: Array,
    velocity: Array,
    last: Array,
    timestep: float,
    memory: float,
) -> float:
    """Gives μ as a length. `constants` is the `Condition`, the threshold, a scale and the axes."""
    begin_row(table, row, 0.0, _PRIORITY, -1.0)
    gradient, axes, scale = table[row, FIRST:LOWER], int(constants[8]), constants[7]
    value, size = manipulability(jacobian, axes, scale, gradient, (gram, inverse)), 0.0
    if value < _EXACTLY * _LENGTH:
        manipulability(aside, axes, scale, gradient, (gram, inverse))
    for slope in gradient:
        size += slope * slope
    # Where singularities meet μ is flat, and leaving at the usual rate would take huge speeds.
    flat = value < _NEARLY * _LENGTH and size > 0.0
    steeper = max(_LEAST_SLOPE * _LENGTH / size**0.5, 1.0) if flat else 1.0
    for j in range(len(velocity)):
        gradient[j] *= steeper
        table[row, 1] += gradient[j] * velocity[j]
    table[row, 0] = value - constants[6]
    bound_row(constants, table, row, timestep, memory, last)
    return value
