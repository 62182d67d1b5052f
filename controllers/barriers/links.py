"""Keeps every link away from the walls and obstacles."""

import math
from collections.abc import Sequence

import numpy as np

from controllers.barriers.gaps import GapBarrier
from controllers.barriers.shape import ShapeBarrier
from controllers.compiled import compiled
from controllers.models.base import ArmMotion, Cover
from controllers.vectors import Array


class LinkBarrier(GapBarrier):
    """Applies each of `barriers` to every moving sphere of `cover` instead of to the tool point.

    The shapes' curvature is left out. It is never negative, so that errs on the safe side.
    """

    def __init__(self, cover: Cover, barriers: Sequence[ShapeBarrier]) -> None:
        radii = cover.radii[cover.fixed :].tolist()
        # The gaps run through the spheres for each shape in turn.
        super().__init__(
            max((barrier.law for barrier in barriers), key=lambda law: law.gains[1]),
            [b.law.condition(b.distance + radius) for b in barriers for radius in radii],
            np.repeat([float(barrier.priority) for barrier in barriers], len(radii)),
            np.repeat([float(barrier.label) for barrier in barriers], len(radii)),
        )
        self._cover = cover
        slabs = [barrier.shape.slab() for barrier in barriers]
        self._slabs = np.array([[*s.axes, s.origin, s.lower, s.upper] for s in slabs])
        self._reach = np.array([s.radius + b.distance for s, b in zip(slabs, barriers)])
        self._moving = [(index, b.motion) for index, b in enumerate(barriers) if b.motion]
        self._moved = np.zeros((len(barriers), 3, 3))  # position, velocity and acceleration

    def gaps(self, arm: ArmMotion) -> Array:
        for index, path in self._moving:
            self._moved[index] = path.at(arm.time)
        cover = self._cover
        spheres = arm.spheres(cover)
        return _gaps(spheres, cover.radii, cover.fixed, self._slabs, self._reach, self._moved)


def _probe(slab: Array, x: float, y: float, z: float) -> tuple[float, float, float, float]:
    """Signed distance and its gradient, for a slab's box. Its rows: axes, origin, lower, upper."""
    gap_x = gap_y = gap_z = 0.0
    depth, face, side = -math.inf, 0, 1.0
    for axis in range(3):
        ax, ay, az = slab[axis, 0], slab[axis, 1], slab[axis, 2]
        along = ax * (x - slab[3, 0]) + ay * (y - slab[3, 1]) + az * (z - slab[3, 2])
        above, below = along - slab[5, axis], slab[4, axis] - along
        if max(above, below) > depth:
            depth, face, side = max(above, below), axis, 1.0 if above >= below else -1.0
        beyond = max(above, 0.0) - max(below, 0.0)
        gap_x, gap_y, gap_z = gap_x + beyond * ax, gap_y + beyond * ay, gap_z + beyond * az
    if depth <= 1e-12:  # inside: leave by the nearest face
        return depth, side * slab[face, 0], side * slab[face, 1], side * slab[face, 2]
    distance = math.sqrt(gap_x * gap_x + gap_y * gap_y + gap_z * gap_z)
    return distance, gap_x / distance, gap_y / distance, gap_z / distance


@compiled(_probe)
def _gaps(
    spheres: Array, radii: Array, first: int, slabs: Array, reach: Array, moved: Array
) -> Array:
    gaps, row = np.empty((len(slabs) * (len(spheres) - first), spheres.shape[2])), 0
    for shape in range(len(slabs)):
        slab, motion = slabs[shape], moved[shape]
        for index in range(first, len(spheres)):
            sphere = spheres[index]
            x, y, z = sphere[0, 0], sphere[1, 0], sphere[2, 0]
            distance, nx, ny, nz = _probe(
                slab, x - motion[0, 0], y - motion[0, 1], z - motion[0, 2]
            )
            gaps[row, 0] = distance - reach[shape] - radii[index]
            for k in range(1, sphere.shape[1]):
                gaps[row, k] = nx * sphere[0, k] + ny * sphere[1, k] + nz * sphere[2, k]
            for k in (1, 2):
                gaps[row, k] -= nx * motion[k, 0] + ny * motion[k, 1] + nz * motion[k, 2]
            row += 1
    return gaps
