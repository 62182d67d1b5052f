"""Keeps the joints within their travel."""

import math
from dataclasses import replace

import numpy as np

from controllers import checks
from controllers.barriers.base import GapBarrier
from controllers.barriers.condition import bound_row, least_acceleration
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import FIRST, LOWER, Priority, RowTable, begin_row
from controllers.compiled import compiled
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_MARGIN = 0.01  # of a joint's travel, kept free at each end
_LARGEST_MARGIN = 0.03  # rad or m
_PRIORITY = float(Priority.TRAVEL)


class JointTravelBarrier(GapBarrier):
    """lower ≤ q ≤ upper. An infinite limit gives no row.

    Args:
        lower: (n,) [rad or m].
        upper: (n,) [rad or m].
        braking: (n,) the deceleration of each joint to plan with [rad/s² or m/s²].
        law: how fast a joint may approach its limit.
    """

    def __init__(
        self, lower: Floats, upper: Floats, braking: Floats, law: BarrierLaw | None = None
    ) -> None:
        law, low = law or BarrierLaw(), np.array(checks.numbers("lower", lower, finite=False))
        high = np.array(checks.numbers("upper", upper, len(low), finite=False))
        if not (len(low) and (low < high).all()):
            raise ParameterError(f"lower must be below upper for every joint, got {low} and {high}")
        margin = np.minimum(_MARGIN * (high - low), _LARGEST_MARGIN)
        self.joint_count, self.range = len(low), (low + margin, high - margin)
        brakings = checks.per_joint("braking", braking, len(low)).tolist()
        each = [replace(law, braking=b).condition() for b in brakings]
        self._last = self.range[0].item(-1), self.range[1].item(-1), tuple(each[-1])
        ends = [
            (joint, away, end)
            for away, side in zip((1.0, -1.0), self.range)
            for joint, end in enumerate(side)
            if math.isfinite(end)
        ]
        self._ends = np.array([(*each[end[0]], *end) for end in ends]).reshape(-1, 9)
        super().__init__(law, [each[joint] for joint, _, _ in ends], _PRIORITY)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        state = arm.position, arm.velocity, arm.acceleration, arm.timestep, arm.memory
        table.count = _fill(table.reserve(len(self._ends)), table.count, self._ends, *state)

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        gaps[:] = self._table(arm).data[: len(gaps), :LOWER]

    def narrow(self, arm: ArmMotion, wanted: Array) -> Array:
        """The last joint's stop should take a twist of the tool, which would else swing the arm."""
        lower, upper, law = self._last
        q = arm.position.item(-1)
        gap, away = (q - lower, 1.0) if q - lower < upper - q else (upper - q, -1.0)
        if gap == math.inf:
            return wanted
        least = least_acceleration(law, gap, away * arm.velocity.item(-1), 0.0, arm.timestep)
        return wanted if away * wanted.item(-1) >= least else np.append(wanted[:-1], away * least)


@compiled
def _fill(
    table: Array,
    row: int,
    ends: Array,
    position: Array,
    velocity: Array,
    last: Array,
    timestep: float,
    memory: float,
) -> int:
    """Each of `ends` is a `Condition`, a joint, the sign that leads away, and the end's place."""
    for end in ends:
        joint, away = int(end[6]), end[7]
        begin_row(table, row, away * (position[joint] - end[8]), _PRIORITY, joint)
        table[row, 1], table[row, FIRST + joint] = away * velocity[joint], away
        bound_row(end, table, row, timestep, memory, last)
        row += 1
    return row
