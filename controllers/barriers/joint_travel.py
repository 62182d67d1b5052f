"""Keeps the joints within their travel."""

from dataclasses import replace

import numpy as np

from controllers.barriers.base import Priority, Rows, tags
from controllers.barriers.law import BarrierLaw, Condition
from controllers.models.base import ArmMotion
from controllers.vectors import Floats

_MARGIN = 0.01  # of a joint's travel, kept free at each end
_LARGEST_MARGIN = 0.03  # rad or m


class JointTravelBarrier:
    """lower ≤ q ≤ upper [rad or m], planning with each joint's `braking` [rad/s² or m/s²].

    An infinite limit gives no row.
    """

    def __init__(
        self, lower: Floats, upper: Floats, braking: Floats, law: BarrierLaw | None = None
    ) -> None:
        self.law = law or BarrierLaw()
        margin = np.minimum(_MARGIN * np.subtract(upper, lower), _LARGEST_MARGIN)
        bounds = np.concatenate([lower + margin, margin - upper])
        limited = np.isfinite(bounds)
        self._bounds = bounds[limited]
        self._matrix = np.vstack([np.eye(len(lower)), -np.eye(len(lower))])[limited]
        each = [replace(self.law, braking=value).condition() for value in np.tile(braking, 2)]
        stacked = Condition.stack(each)
        self._condition = Condition._make([*(column[limited] for column in stacked[:-1]), None])
        self._no_drift = np.zeros(len(self._bounds))
        self._tags = tags(len(self._bounds), Priority.TRAVEL)

    def rows(self, arm: ArmMotion) -> Rows:
        gap, rate = self._matrix.dot(arm.position) - self._bounds, self._matrix.dot(arm.velocity)
        lower = self._condition.least_acceleration(gap, rate, self._no_drift, arm.timestep)
        return Rows(self._matrix, lower, gap, *self._tags)
