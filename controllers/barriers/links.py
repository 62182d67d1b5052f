"""Keeps every link away from the walls and obstacles."""

import math
from collections.abc import Sequence
from typing import Any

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
        self._slabs = np.array(
            [
                np.column_stack([s.axes, s.axes @ s.origin + s.lower, s.axes @ s.origin + s.upper])
                for s in slabs
            ]
        )
        self._reach = np.array([s.radius + b.distance for s, b in zip(slabs, barriers)])
        self._moving = [(index, b.motion) for index, b in enumerate(barriers) if b.motion]
        self._moved = np.zeros((len(barriers), 3, 3))  # position, velocity and acceleration

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        for index, path in self._moving:
            self._moved[index] = path.at(arm.time)
        cover = self._cover
        spheres = arm.spheres(cover)
        _measure(spheres, cover.radii, cover.fixed, self._slabs, self._reach, self._moved, gaps)


def _probe(slab: Any, x: float, y: float, z: float) -> tuple[float, float, float, float]:
    """Signed distance and its gradient, for a box given as (x, y, z, lower, upper) of each axis."""
    gap_x = gap_y = gap_z = 0.0
    nearest_face = (-math.inf, 0.0, 0.0, 0.0)
    for ax, ay, az, lower, upper in slab:
        along = ax * x + ay * y + az * z
        above, below = along - upper, lower - along
        if above > nearest_face[0]:
            nearest_face = (above, ax, ay, az)
        if below > nearest_face[0]:
            nearest_face = (below, -ax, -ay, -az)
        beyond = max(above, 0.0) - max(below, 0.0)
        gap_x, gap_y, gap_z = gap_x + beyond * ax, gap_y + beyond * ay, gap_z + beyond * az
    if nearest_face[0] <= 1e-12:  # inside
        return nearest_face
    distance = math.sqrt(gap_x * gap_x + gap_y * gap_y + gap_z * gap_z)
    scale = 1.0 / distance
    return distance, gap_x * scale, gap_y * scale, gap_z * scale


def _five(values: Array) -> tuple[float, ...]:
    return values[0], values[1], values[2], values[3], values[4]


@compiled(_probe, _five)
def _measure(
    spheres: Array, radii: Array, first: int, slabs: Array, reach: Array, moved: Array, gaps: Array
) -> None:
    row = 0
    for shape in range(len(slabs)):
        slab = _five(slabs[shape, 0]), _five(slabs[shape, 1]), _five(slabs[shape, 2])
        (dx, dy, dz), (vx, vy, vz), (ax, ay, az) = moved[shape]
        for i in range(first, len(spheres)):
            x, y, z = spheres[i, 0, 0] - dx, spheres[i, 1, 0] - dy, spheres[i, 2, 0] - dz
            distance, nx, ny, nz = _probe(slab, x, y, z)
            gaps[row, 0] = distance - reach[shape] - radii[i]
            for k in range(1, spheres.shape[2]):
                gaps[row, k] = nx * spheres[i, 0, k] + ny * spheres[i, 1, k] + nz * spheres[i, 2, k]
            gaps[row, 1] -= nx * vx + ny * vy + nz * vz
            gaps[row, 2] -= nx * ax + ny * ay + nz * az
            row += 1
