"""Keeps the joints within their travel."""

import math
from dataclasses import replace

import numpy as np

from controllers import checks
from controllers.barriers.base import Priority, both_ways
from controllers.barriers.condition import least_acceleration
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_MARGIN = 0.01  # of a joint's travel, kept free at each end
_LARGEST_MARGIN = 0.03  # rad or m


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
        self.joints, self.range = len(low), (low + margin, high - margin)
        self._matrix, self._bounds = both_ways(*self.range)
        brakings = checks.per_joint("braking", braking, len(low)).tolist()
        self.joint_conditions = each = [replace(law, braking=b).condition() for b in brakings]
        self._last = self.range[0].item(-1), self.range[1].item(-1), tuple(each[-1])
        super().__init__(
            law, [each[j] for j in np.abs(self._matrix).argmax(axis=1)], Priority.TRAVEL
        )

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        checks.require_joints("JointTravelBarrier", self.joints, len(arm.velocity))
        gaps[:, 0] = self._matrix.dot(arm.position) - self._bounds
        gaps[:, 1], gaps[:, 2], gaps[:, 3:] = self._matrix.dot(arm.velocity), 0.0, self._matrix

    def stop_last_joint(self, arm: ArmMotion, acceleration: Array) -> Array:
        """`acceleration`, with the last joint's held to what its own two rows allow.

        That joint's stop should take a twist of the tool, which would else swing the whole arm.
        """
        lower, upper, law = self._last
        q, rate, wanted = arm.position.item(-1), arm.velocity.item(-1), acceleration.item(-1)
        gap, away = (q - lower, 1.0) if q - lower < upper - q else (upper - q, -1.0)
        if gap == math.inf:
            return acceleration
        least = least_acceleration(law, gap, away * rate, 0.0, arm.timestep)
        return (
            acceleration if away * wanted >= least else np.append(acceleration[:-1], away * least)
        )
