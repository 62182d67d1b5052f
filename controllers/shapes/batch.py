"""Many shapes measured from many points at once."""

from collections.abc import Sequence

import numpy as np

from controllers.shapes.solids import Shape
from controllers.vectors import Array


class ShapeBatch:
    """S shapes, stacked as rounded boxes, for a fixed number P of points.

    The constants are laid out in full, since NumPy is slow to broadcast along short axes.
    """

    def __init__(self, shapes: Sequence[Shape], points: int) -> None:
        origin, axes, lower, upper, radius = map(np.array, zip(*(s.slab() for s in shapes)))
        self._axes, self._sum = axes, np.ones(3)  # (S, 3, 3)
        self._turned = np.flatnonzero((axes != np.eye(3)).any(axis=(1, 2)))
        self._turned_axes = axes[self._turned]
        self._to_local = np.ascontiguousarray(axes.reshape(-1, 3).T)
        shift = np.einsum("sij,sj->si", axes, origin)
        self._lower, self._upper = (np.tile(side + shift, (points, 1)) for side in (lower, upper))
        self._radius = np.tile(radius, points)

    def probe(self, points: Array, displacement: Array | None = None) -> tuple[Array, Array]:
        """Signed distances (P · S,) and their gradients (P, S, 3) at `points` (P, 3).

        `displacement` (S, 3) moves each shape from where it was built.
        """
        local = points.dot(self._to_local)
        if displacement is not None:
            local -= np.einsum("sij,sj->si", self._axes, displacement).ravel()
        local = local.reshape(-1, 3)
        gap = local - np.minimum(np.maximum(local, self._lower), self._upper)
        distance = np.sqrt((gap * gap).dot(self._sum))
        if np.count_nonzero(distance) == len(distance):
            gap /= distance.repeat(3).reshape(-1, 3)
        else:
            self._leave_cores(local, gap, distance)
        normal = gap.reshape(len(points), -1, 3)
        for shape, axes in zip(self._turned, self._turned_axes):
            normal[:, shape] = normal[:, shape].dot(axes)
        return distance - self._radius, normal

    def _leave_cores(self, local: Array, gap: Array, distance: Array) -> None:
        """Normalise `gap` in place; a point inside a box is measured to the nearest face."""
        inside = np.flatnonzero(distance == 0.0)
        distance[inside] = 1.0
        gap /= distance[:, None]
        beyond = np.hstack([local - self._upper, self._lower - local])[inside]
        face = beyond.argmax(axis=1)
        distance[inside] = beyond.max(axis=1)
        gap[inside, face % 3] = np.where(face < 3, 1.0, -1.0)
