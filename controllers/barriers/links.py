"""Keeps every link away from the walls and obstacles."""

from collections.abc import Sequence

import numpy as np

from controllers.barriers.gaps import GapBarrier
from controllers.barriers.shape import ShapeBarrier
from controllers.models.base import ArmMotion, Cover
from controllers.shapes.batch import ShapeBatch
from controllers.vectors import Array


class LinkBarrier(GapBarrier):
    """Applies each of `barriers` to every moving sphere of `cover` instead of to the tool point.

    The shapes' curvature is left out. It is never negative, so that errs on the safe side.
    """

    def __init__(self, cover: Cover, barriers: Sequence[ShapeBarrier]) -> None:
        radii = cover.radii[cover.fixed :]
        # The gaps run through the shapes for each sphere in turn.
        super().__init__(
            max((barrier.law for barrier in barriers), key=lambda law: law.gains[1]),
            [b.law.condition(b.distance + radius) for radius in radii for b in barriers],
            np.tile([float(barrier.priority) for barrier in barriers], len(radii)),
            np.tile([float(barrier.label) for barrier in barriers], len(radii)),
        )
        self._cover, self._first, self._count = cover, cover.fixed, len(barriers)
        self._shapes = ShapeBatch([barrier.shape for barrier in barriers], len(radii))
        self._moving = [(index, b.motion) for index, b in enumerate(barriers) if b.motion]
        self._distance = (radii[:, None] + [barrier.distance for barrier in barriers]).ravel()

    def gaps(self, arm: ArmMotion) -> tuple[Array, Array]:
        centers, motion = arm.spheres(self._cover)
        moved = None
        if self._moving:
            moved = np.zeros((self._count, 3, 3))  # shape; position, velocity, acceleration; axis
            for index, path in self._moving:
                moved[index] = path.at(arm.time)
        displacement = None if moved is None else moved[:, 0]
        distance, normal = self._shapes.probe(centers[self._first :], displacement)
        along = normal @ motion[self._first :]  # (P, S, 2 + n)
        if moved is not None:
            along[:, :, :2] -= np.einsum("psi,ski->psk", normal, moved[:, 1:])
        return distance - self._distance, along.reshape(len(distance), -1)
