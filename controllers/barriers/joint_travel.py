"""Keeps the joints within their travel."""

from dataclasses import replace

import numpy as np

from controllers.barriers.base import Priority, both_ways
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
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
        super().__init__(law, [conditions[joint] for joint in joints], Priority.TRAVEL)
        self._gaps = np.hstack([np.zeros((len(joints), 3)), self._matrix])

    def gaps(self, arm: ArmMotion) -> Array:
        self._gaps[:, 0] = self._matrix.dot(arm.position) - self._bounds
        self._gaps[:, 1] = self._matrix.dot(arm.velocity)
        return self._gaps
