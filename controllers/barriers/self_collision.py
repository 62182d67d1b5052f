"""Keeps the links away from each other."""

import math

import numpy as np

from controllers.barriers.base import Priority
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.compiled import compiled
from controllers.models.base import ArmMotion, Cover
from controllers.vectors import Array


class SelfCollisionBarrier(GapBarrier):
    """Keeps the spheres of each of `cover.pairs` at least `distance` [m] apart."""

    def __init__(self, cover: Cover, distance: float, law: BarrierLaw | None = None) -> None:
        law = law or BarrierLaw()
        super().__init__(law, [law.condition()] * len(cover.pairs), Priority.OBSTACLE)
        self._cover, self._reach = cover, cover.radii[cover.pairs].sum(axis=1) + distance

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        _measure(arm.spheres(self._cover), self._cover.pairs, self._reach, gaps)


@compiled()
def _measure(spheres: Array, pairs: np.ndarray, reach: Array, gaps: Array) -> None:
    for row in range(len(pairs)):
        a, b = spheres[pairs[row, 0]], spheres[pairs[row, 1]]
        x, y, z = a[0, 0] - b[0, 0], a[1, 0] - b[1, 0], a[2, 0] - b[2, 0]
        scale = 1.0 / (math.sqrt(x * x + y * y + z * z) + 1e-12)
        for k in range(spheres.shape[2]):
            along = x * (a[0, k] - b[0, k]) + y * (a[1, k] - b[1, k]) + z * (a[2, k] - b[2, k])
            gaps[row, k] = along * scale
        gaps[row, 0] -= reach[row]
