"""The exponential barrier condition ḧ + k2 ḣ + k1 h ≥ 0, solved for the acceleration.

It takes the `gap` beyond the safe distance, its `rate`, and its `drift`: its second derivative
with no control. All three are measured one step ahead, along the coasting motion, and stepped back
to the samples that the reference really passes through. docs/method.md has the derivation.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from controllers.vectors import Array


class Condition(NamedTuple):
    """The constants of one row."""

    k1: float
    slow: float  # 1/s, the roots of s² + k2 s + k1, negated
    fast: float
    easing: float  # 1/m; bends the approach into constant braking
    floor: float  # m; deeper than this counts as this, which caps the speed of recovery
    bend: float  # 1/m: 1/r for the squared form, 0 for the distance form

    def least_acceleration(self, gap: float, rate: float, drift: float, timestep: float) -> float:
        """The least controlled part of the gap's acceleration that meets the condition."""
        k1, slow, fast, easing, floor, bend = self
        slope = 1.0
        if bend and gap > 0.0:  # h = (ρ² − r²) / 2r outside r, and ρ − r inside
            slope += bend * gap
            gap *= 0.5 + 0.5 * slope
            drift = slope * drift + bend * rate * rate
            rate *= slope
        gap -= timestep * rate
        rate -= 1.5 * timestep * drift
        if gap < floor:
            gap = floor
        elif easing and gap > 0.0:
            root = math.sqrt(1.0 + easing * gap)
            slow, k1 = slow / root, 2.0 * k1 / (1.0 + root)
        return -(drift + (slow + fast) * rate + k1 * gap) / slope


class Conditions:
    """`Condition` for many rows at once."""

    def __init__(self, each: Sequence[Condition], timestep: float) -> None:
        k1, slow, fast, self._easing, self._floor, bend = np.array(each).T.copy()
        self._bend = bend if bend.any() else None
        self._pull, self._slow, self._fast = -2.0 * k1, slow, fast
        # Whole arrays, because NumPy converts a Python number anew in every operation.
        self._zero, self._one, self._step, self._lag = np.outer(
            [0.0, 1.0, timestep, 1.5 * timestep], np.ones(len(each))
        )

    def least_acceleration(self, gap: Array, rate: Array, drift: Array) -> Array:
        slope = None
        if self._bend is not None:
            bend = self._bend * (gap > 0.0)
            slope = 1.0 + bend * gap
            gap = gap * (0.5 + 0.5 * slope)
            drift = slope * drift + bend * rate * rate
            rate = slope * rate
        gap = np.maximum(gap - self._step * rate, self._floor)
        root = np.sqrt(self._one + self._easing * np.maximum(gap, self._zero))
        least = self._pull * gap / (self._one + root) - drift
        least -= (self._slow / root + self._fast) * (rate - self._lag * drift)
        return least if slope is None else least / slope
