"""Many shapes measured from many points at once."""

from collections.abc import Sequence

import numpy as np

from controllers.shapes.solids import Shape
from controllers.vectors import Array


class ShapeBatch:
    """S shapes, stacked as rounded boxes."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        origin, axes, lower, upper, radius = map(np.array, zip(*(s.slab() for s in shapes)))
        self._axes = axes  # (S, 3, 3)
        self._to_local = axes.reshape(-1, 3)
        self._to_world = np.ascontiguousarray(axes.transpose(0, 2, 1))
        shift = axes @ origin[:, :, None]
        self._lower, self._upper = lower[:, :, None] + shift, upper[:, :, None] + shift
        self._radius = radius[:, None]

    def probe(self, points: Array, displacement: Array | None = None) -> tuple[Array, Array]:
        """Signed distances (S, P) and their gradients (S, 3, P) at `points` (3, P).

        `displacement` (S, 3) moves each shape from where it was built.
        """
        local = self._to_local.dot(points).reshape(-1, 3, points.shape[1])
        if displacement is not None:
            local -= self._axes @ displacement[:, :, None]
        gap = local - np.minimum(np.maximum(local, self._lower), self._upper)
        distance = np.sqrt(np.einsum("sip,sip->sp", gap, gap))
        if np.count_nonzero(distance) == distance.size:
            gap /= distance[:, None]
        else:
            self._leave_cores(local, gap, distance)
        return distance - self._radius, self._to_world @ gap

    def _leave_cores(self, local: Array, gap: Array, distance: Array) -> None:
        """Normalise `gap` in place; a point inside a box is measured to the nearest face."""
        shape, point = np.nonzero(distance == 0.0)
        distance[shape, point] = 1.0
        gap /= distance[:, None]
        beyond = np.concatenate([local - self._upper, self._lower - local], axis=1)[shape, :, point]
        face = beyond.argmax(axis=1)
        distance[shape, point] = beyond.max(axis=1)
        gap[shape, face % 3, point] = np.where(face < 3, 1.0, -1.0)
