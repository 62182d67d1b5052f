"""Keeps the links away from each other."""

import numpy as np

from controllers.barriers.base import Priority, Rows, tags
from controllers.barriers.law import BarrierLaw
from controllers.models.base import ArmMotion, Cover


class SelfCollisionBarrier:
    """Keeps the spheres of each of `cover.pairs` at least `distance` [m] apart."""

    def __init__(self, cover: Cover, distance: float, law: BarrierLaw | None = None) -> None:
        self.law = law or BarrierLaw()
        self._cover = cover
        self._first, self._second = np.ascontiguousarray(cover.pairs.T)
        self._distance = cover.radii[self._first] + cover.radii[self._second] + distance
        self._condition = self.law.condition()
        self._tags = tags(len(cover.pairs), Priority.OBSTACLE)

    def rows(self, arm: ArmMotion) -> Rows:
        centers, motion = arm.spheres(self._cover)
        offset = centers.take(self._first, axis=1) - centers.take(self._second, axis=1)
        distance = np.sqrt(np.einsum("ip,ip->p", offset, offset)) + 1e-12
        relative = motion.take(self._first, axis=0) - motion.take(self._second, axis=0)
        along = np.einsum("ip,pik->pk", offset / distance, relative)
        gap = distance - self._distance
        lower = self._condition.least_acceleration(gap, along[:, 0], along[:, 1], arm.timestep)
        return Rows(along[:, 2:], lower, gap, *self._tags)
