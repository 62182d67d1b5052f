"""Keeps the joints within their travel."""

import math
from dataclasses import replace

import numpy as np

from controllers.barriers.base import Priority, both_ways
from controllers.barriers.condition import least_acceleration
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.compiled import compiled
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats

_MARGIN = 0.01  # of a joint's travel, kept free at each end
_LARGEST_MARGIN = 0.03  # rad or m


class JointTravelBarrier(GapBarrier):
    """lower ≤ q ≤ upper [rad or m], planning with each joint's `braking` [rad/s² or m/s²].

    An infinite limit gives no row.
    """

    def __init__(
        self, lower: Floats, upper: Floats, braking: Floats, law: BarrierLaw | None = None
    ) -> None:
        law = law or BarrierLaw()
        margin = np.minimum(_MARGIN * np.subtract(upper, lower), _LARGEST_MARGIN)
        self._matrix, self._bounds = both_ways(lower + margin, upper - margin)
        conditions = [replace(law, braking=each).condition() for each in braking]
        joints = np.abs(self._matrix).argmax(axis=1)
        self._last_joint = (lower + margin)[-1], (upper - margin)[-1], tuple(conditions[-1])
        super().__init__(law, [conditions[joint] for joint in joints], Priority.TRAVEL)

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        _measure(self._matrix, self._bounds, arm.position, arm.velocity, gaps)

    def stop_last_joint(self, arm: ArmMotion, acceleration: float) -> float:
        """The last joint's `acceleration`, held to what its own two rows allow."""
        (lower, upper, law), q, rate = self._last_joint, arm.position[-1], arm.velocity[-1]
        if math.isfinite(lower):
            acceleration = max(
                acceleration, least_acceleration(law, q - lower, rate, 0, arm.timestep)
            )
        if math.isfinite(upper):
            acceleration = min(
                acceleration, -least_acceleration(law, upper - q, -rate, 0, arm.timestep)
            )
        return acceleration


@compiled
def _measure(matrix: Array, bounds: Array, position: Array, velocity: Array, gaps: Array) -> None:
    for row in range(len(bounds)):
        gaps[row, 0], gaps[row, 1], gaps[row, 2] = -bounds[row], 0.0, 0.0
        for joint in range(len(position)):
            gaps[row, 0] += matrix[row, joint] * position[joint]
            gaps[row, 1] += matrix[row, joint] * velocity[joint]
            gaps[row, 3 + joint] = matrix[row, joint]
