"""Walls and obstacles as PyBullet bodies."""

import math

import numpy as np

from controllers.shapes import Box, Capsule, HalfSpace, Shape
from controllers.vectors import ZERO, Vec3, add, quaternion
from sim.assembly import Boundary
from sim.world.bullet import Client

_SHARP = 1e-5  # m; the radius of a point, and of a box's edges


class Scenery:
    """Bodies that are measured against but push nothing, so no contact can help the controller."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._boundaries: tuple[Boundary, ...] = ()
        self._bodies: dict[tuple[int, float], tuple[int, Vec3, list[float]]] = {}

    def arrange(self, boundaries: tuple[Boundary, ...]) -> None:
        for body, _, _ in self._bodies.values():
            self._client.removeBody(body)
        self._boundaries, self._bodies = boundaries, {}

    def is_endless(self, index: int) -> bool:
        return isinstance(self._boundaries[index].shape, HalfSpace)

    def body(self, index: int, time: float, near: Vec3 = ZERO, reach: float = 0.0) -> int:
        """The body of a boundary, where it is at `time`. It is made when first needed.

        A half-space is a block that follows what is measured: all within `reach` [m] of `near`.
        """
        boundary, half = self._boundaries[index], 0.0
        if endless := self.is_endless(index):
            # The block's other faces must be farther from a sunken link than its top is.
            height, normal = boundary.measure(time, near)
            half = 2.0 ** math.ceil(math.log2(1.0 + 3 * reach + 2 * max(-height, 0.0)))
        if (index, half) not in self._bodies:
            self._bodies[index, half] = self._make(boundary.shape, half)
        body, center, orientation = self._bodies[index, half]
        if endless:
            center = add(near, normal, -height - half)
        elif boundary.motion:
            center = add(center, boundary.moved(time).position)
        if endless or boundary.motion:
            self._client.resetBasePositionAndOrientation(body, center, orientation)
        return body

    def _make(self, shape: Shape, half: float) -> tuple[int, Vec3, list[float]]:
        client = self._client
        origin, axes, _, upper, radius = shape.slab()
        center = np.array(origin)
        if isinstance(shape, HalfSpace):
            form = client.createCollisionShape(client.GEOM_BOX, halfExtents=[half] * 3)
        elif isinstance(shape, Box):
            form = client.createCollisionShape(client.GEOM_BOX, halfExtents=upper)
        elif isinstance(shape, Capsule):
            center += axes[2] * upper[2] / 2
            size = {"radius": max(radius, _SHARP), "height": upper[2]}
            form = client.createCollisionShape(client.GEOM_CAPSULE, **size)
        else:
            form = client.createCollisionShape(client.GEOM_SPHERE, radius=max(radius, _SHARP))
        (x, y, z), orientation = center.tolist(), quaternion(axes.T)
        body = client.createMultiBody(
            0, form, -1, (x, y, z), orientation, useMaximalCoordinates=True
        )
        client.setCollisionFilterGroupMask(body, -1, 0, 0)
        if isinstance(shape, Box):
            client.changeDynamics(body, -1, collisionMargin=_SHARP)
        return body, (x, y, z), orientation
