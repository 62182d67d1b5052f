"""The shapes, in world coordinates [m]. Points given in the plane lie at z = 0."""

import math
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from controllers import checks
from controllers.errors import ParameterError
from controllers.vectors import (
    ZERO,
    Array,
    Floats,
    Vec3,
    add,
    dot,
    rotation_matrix,
    scaled,
    subtract,
    vec3,
)

Probe: TypeAlias = tuple[float, Vec3, float]
"""Signed distance ρ [m], its gradient ∇ρ, and the curvature term vᵀ ∇²ρ v [m/s²]."""

_ON_CORE = 1e-9  # m; nearer than this to a shape's core, no direction stands out


class Slab(NamedTuple):
    """All points within `radius` of the box lower ≤ axes · (p − origin) ≤ upper.

    Every shape is one, so that one compiled loop measures them all.
    """

    origin: Vec3
    axes: Array  # (3, 3), one unit axis a row
    lower: Vec3
    upper: Vec3
    radius: float


class Shape(Protocol):
    def probe(self, point: Vec3, velocity: Vec3 = ZERO) -> Probe:
        """Measure the shape from a point that moves at `velocity` relative to it."""

    def slab(self) -> Slab:
        """The shape as a rounded box."""


def _radial(offset: Vec3, velocity: Vec3, radius: float, way_out: Vec3) -> Probe:
    """The probe of a ball, from a point at `offset` from its centre."""
    x, y, z = offset
    size = math.hypot(x, y, z)
    if size < _ON_CORE:
        return -radius, way_out, 0.0
    x, y, z = x / size, y / size, z / size
    vx, vy, vz = velocity
    rate = x * vx + y * vy + z * vz
    return size - radius, (x, y, z), (vx * vx + vy * vy + vz * vz - rate * rate) / size


def _axes_around(direction: Vec3) -> Array:
    """Right-handed axes whose last is `direction`, and whose first is level."""
    level = np.array([-direction[1], direction[0], 0.0])
    size = np.linalg.norm(level)
    level = level / size if size > _ON_CORE else np.array([1.0, 0.0, 0.0])
    return np.array([level, np.cross(direction, level), direction])


def _unit(vector: Vec3, problem: str) -> Vec3:
    size = math.hypot(*vector)
    if size < _ON_CORE:
        raise ParameterError(problem)
    return scaled(vector, 1 / size)


class Sphere:
    """A ball of `radius` [m] around `center` (2,) or (3,) [m]; with no radius, a point."""

    def __init__(self, center: Floats, radius: float = 0.0) -> None:
        radius = checks.positive("a sphere's radius", radius, or_zero=True)
        self.center, self.radius = vec3(center, "a sphere's center"), radius

    def probe(self, point: Vec3, velocity: Vec3 = ZERO) -> Probe:
        return _radial(subtract(point, self.center), velocity, self.radius, (1.0, 0.0, 0.0))

    def slab(self) -> Slab:
        return Slab(self.center, np.eye(3), ZERO, ZERO, self.radius)


class Capsule:
    """All points within `radius` [m] of the segment from `start` to `end`, each (2,) or (3,)."""

    def __init__(self, start: Floats, end: Floats, radius: float) -> None:
        radius = checks.positive("a capsule's radius", radius, or_zero=True)
        self.start, self.end = vec3(start, "a capsule's start"), vec3(end, "a capsule's end")
        self.radius = radius
        self._length = math.dist(self.start, self.end)
        self._axis = _unit(subtract(self.end, self.start), "a capsule's two ends must differ")
        self._sideways = vec3(_axes_around(self._axis)[0])

    def probe(self, point: Vec3, velocity: Vec3 = ZERO) -> Probe:
        offset, axis = subtract(point, self.start), self._axis
        along = dot(offset, axis)
        if 0.0 < along < self._length:
            velocity = add(velocity, axis, -dot(velocity, axis))  # flat along the side
        offset = add(offset, axis, -min(max(along, 0.0), self._length))
        return _radial(offset, velocity, self.radius, self._sideways)

    def slab(self) -> Slab:
        upper = (0.0, 0.0, self._length)
        return Slab(self.start, _axes_around(self._axis), ZERO, upper, self.radius)


class Box:
    """A box around `center` with edges `size` [m], turned by `rotation` = (roll, pitch, yaw) [rad].

    With two edge lengths it is a rectangle in the plane: a prism too tall to leave by its ends.
    """

    def __init__(self, center: Floats, size: Floats, rotation: Floats = ZERO) -> None:
        size = checks.numbers("a box's size", size, 2, 3)
        checks.require_positive("a box's size", *size)
        self.center, self.rotation = vec3(center, "a box's center"), vec3(rotation, "a rotation")
        self.size = vec3([*size, 2 * max(size)] if len(size) == 2 else size, "a box's size")
        self._half = scaled(self.size, 0.5)
        self._axes = [vec3(axis) for axis in rotation_matrix(*self.rotation).T]

    def probe(self, point: Vec3, velocity: Vec3 = ZERO) -> Probe:
        offset = subtract(point, self.center)
        gap = turning = way_out = ZERO
        depth = -math.inf
        for axis, half in zip(self._axes, self._half):
            along = dot(offset, axis)
            beyond = abs(along) - half
            if beyond > 0.0:
                gap = add(gap, axis, math.copysign(beyond, along))
                turning = add(turning, axis, dot(velocity, axis))
            if beyond > depth:
                depth, way_out = beyond, scaled(axis, math.copysign(1.0, along))
        return _radial(gap, turning, 0.0, way_out) if depth > 0.0 else (depth, way_out, 0.0)

    def slab(self) -> Slab:
        return Slab(self.center, np.array(self._axes), scaled(self._half, -1.0), self._half, 0.0)


class HalfSpace:
    """Everything behind the plane through `point` [m]; `normal` points to the free side."""

    def __init__(self, point: Floats, normal: Floats) -> None:
        self.point = vec3(point, "a half-space's point")
        self.normal = _unit(vec3(normal, "a normal"), "a half-space's normal must not be zero")
        self._offset = dot(self.point, self.normal)

    def probe(self, point: Vec3, velocity: Vec3 = ZERO) -> Probe:
        x, y, z = normal = self.normal
        return x * point[0] + y * point[1] + z * point[2] - self._offset, normal, 0.0

    def slab(self) -> Slab:
        far = math.inf
        return Slab(self.point, _axes_around(self.normal), (-far,) * 3, (far, far, 0.0), 0.0)
