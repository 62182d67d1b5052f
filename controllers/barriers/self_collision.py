"""Keeps the links away from each other."""

import numpy as np

from controllers.barriers.base import Priority
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.models.base import ArmMotion, Cover
from controllers.vectors import Array


class SelfCollisionBarrier(GapBarrier):
    """Keeps the spheres of each of `cover.pairs` at least `distance` [m] apart."""

    def __init__(self, cover: Cover, distance: float, law: BarrierLaw | None = None) -> None:
        law = law or BarrierLaw()
        super().__init__(law, [law.condition()] * len(cover.pairs), Priority.OBSTACLE)
        self._cover, self._sum = cover, np.ones(3)
        self._first, self._second = np.ascontiguousarray(cover.pairs.T)
        self._distance = cover.radii[self._first] + cover.radii[self._second] + distance

    def gaps(self, arm: ArmMotion) -> tuple[Array, Array]:
        centers, motion = arm.spheres(self._cover)
        first, second = self._first, self._second
        offset = centers.take(first, 0) - centers.take(second, 0)
        distance = np.sqrt((offset * offset).dot(self._sum) + 1e-24)
        normal = (offset.T / distance).T
        along = normal[:, None] @ (motion.take(first, 0) - motion.take(second, 0))
        return distance - self._distance, along[:, 0]
