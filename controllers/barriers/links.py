"""Keeps every link away from the walls and obstacles."""

from collections.abc import Sequence

import numpy as np

from controllers.barriers.base import Rows
from controllers.barriers.law import Condition
from controllers.barriers.shape import ShapeBarrier
from controllers.models.base import ArmMotion, Cover
from controllers.shapes.batch import ShapeBatch


class LinkBarrier:
    """Applies each of `barriers` to every moving sphere of `cover` instead of to the tool point.

    The shapes' curvature is left out. It is never negative, so that errs on the safe side.
    """

    def __init__(self, cover: Cover, barriers: Sequence[ShapeBarrier]) -> None:
        self.law = max((barrier.law for barrier in barriers), key=lambda law: law.gains[1])
        self._cover, self._first = cover, cover.fixed
        radii = cover.radii[cover.fixed :]
        self._shapes = ShapeBatch([barrier.shape for barrier in barriers])
        self._moving = [(index, b.motion) for index, b in enumerate(barriers) if b.motion]
        self._count = len(barriers)
        # Rows run through the shapes for each sphere in turn.
        self._distance = radii[:, None] + [barrier.distance for barrier in barriers]
        self._condition = Condition.stack(
            [b.law.condition(b.distance + radius) for radius in radii for b in barriers]
        )
        self._priority = np.tile([float(barrier.priority) for barrier in barriers], len(radii))
        self._label = np.tile([float(barrier.label) for barrier in barriers], len(radii))

    def rows(self, arm: ArmMotion) -> Rows:
        centers, motion = arm.spheres(self._cover)
        centers, motion = centers[:, self._first :], motion[self._first :]
        moved = None
        if self._moving:
            moved = np.zeros((self._count, 3, 3))  # shape; position, velocity, acceleration; axis
            for index, path in self._moving:
                moved[index] = path.at(arm.time)
        distance, normal = self._shapes.probe(centers, None if moved is None else moved[:, 0])
        along = np.ascontiguousarray(normal.transpose(2, 0, 1)) @ motion  # (P, S, 2 + n)
        if moved is not None:
            along[:, :, :2] -= (moved[:, 1:] @ normal).transpose(2, 0, 1)
        along = along.reshape(len(self._label), -1)
        gap = (distance.T - self._distance).ravel()
        lower = self._condition.least_acceleration(gap, along[:, 0], along[:, 1], arm.timestep)
        return Rows(along[:, 2:], lower, gap, self._priority, self._label)
