"""The gap between two convex bodies, and how it changes as the arm moves.

A table of solids has one row for each hull or shape, with the columns named below.
"""

import math
from typing import TypeAlias

from controllers.collision.gjk import Pose, Solid, closest_points, place, support, vector_at
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled, subtract

START, STOP = 0, 1  # its rows in the array of vertices
BODY = 2  # the number of joints that move it
RADIUS = 3  # m, around its vertices
CENTER, EXTENT = 4, 7  # m: a ball around its vertices, in its own frame
SHAPE = 8  # its row in the table of slabs, or −1 for a hull

Twist: TypeAlias = tuple[Vec3, Vec3]
"""The velocity [m/s] of a body's point at the world's origin, and its angular velocity [rad/s]."""

Closest: TypeAlias = tuple[float, Vec3, Vec3]
"""A distance [m], its unit normal towards the link, and the link's point, in the world."""


def probe(slabs: Array, shape: int, point: Vec3) -> tuple[float, Vec3]:
    """The signed distance to a box and its gradient. Each axis is (x, y, z, lower, upper)."""
    gap, face, depth = ZERO, ZERO, -math.inf
    for i in range(3):
        axis = slabs[shape, i, 0], slabs[shape, i, 1], slabs[shape, i, 2]
        along = dot(axis, point)
        above, below = along - slabs[shape, i, 4], slabs[shape, i, 3] - along
        if max(above, below) > depth:
            depth, face = max(above, below), scaled(axis, 1.0 if above >= below else -1.0)
        gap = add(gap, axis, max(above, 0.0) - max(below, 0.0))
    if depth <= 1e-12:  # inside
        return depth, face
    distance = norm(gap)
    return distance, scaled(gap, 1.0 / distance)


def body_pose(frames: Array, body: int) -> Pose:
    at = 4 * body
    return (
        (frames[0, at], frames[1, at], frames[2, at]),
        (frames[0, at + 1], frames[1, at + 1], frames[2, at + 1]),
        (frames[0, at + 2], frames[1, at + 2], frames[2, at + 2]),
        (frames[0, at + 3], frames[1, at + 3], frames[2, at + 3]),
    )


def closest(
    vertices: Array, slabs: Array, shape: int, a: Solid, b: Solid, simplex: Array, apart: Vec3
) -> Closest:
    """Between the link's solid `a` and `b`, which is also the slab `shape` unless that is −1."""
    if shape >= 0:  # a single point, or a vertex over a face, needs no search
        point = support(vertices, a, scaled(apart, -1.0))[1]
        distance, normal = probe(slabs, shape, subtract(point, b[2][3]))
        if a[1] - a[0] == 1 or dot(normal, apart) > 1.0 - 1e-14:
            return distance, normal, point
    return closest_points(vertices, a, b, simplex, apart)


def tilted(vertices: Array, a: Solid, normal: Vec3, point: Vec3, turn: Vec3) -> Solid:
    """`a` turned about its closest `point` by the rotation vector `turn` [rad], and lifted along
    the normal so that it comes no nearer."""
    x, y, z, origin = a[2]
    pivoted = add(point, _rotate(subtract(origin, point), turn))
    x, y, z = _rotate(x, turn), _rotate(y, turn), _rotate(z, turn)
    lowest = support(vertices, (a[0], a[1], (x, y, z, pivoted)), scaled(normal, -1.0))[1]
    return a[0], a[1], (x, y, z, add(pivoted, normal, dot(normal, subtract(point, lowest))))


def _rotate(vector: Vec3, turn: Vec3) -> Vec3:
    """Cayley's rotation: by 2 atan(|turn| / 2), which stays short of a half turn."""
    once = cross(turn, vector)
    return add(vector, add(once, cross(turn, once), 0.5), 4.0 / (4.0 + dot(turn, turn)))


def relative_motion(twists: Array, velocity: Array, inner: int, outer: int) -> tuple[Twist, Twist]:
    """The twist of the body `outer` as seen from the body `inner`, and its rate if q̈ were zero."""
    linear = angular = linear_rate = angular_rate = ZERO
    for j in range(inner, outer):
        v = scaled((twists[0, j], twists[1, j], twists[2, j]), velocity[j])
        w = scaled((twists[3, j], twists[4, j], twists[5, j]), velocity[j])
        linear_rate = add(linear_rate, add(cross(angular, v), cross(linear, w)))
        angular_rate = add(angular_rate, cross(angular, w))
        linear, angular = add(linear, v), add(angular, w)
    return (linear, angular), (linear_rate, angular_rate)


def point_velocity(twist: Twist, point: Vec3) -> Vec3:
    return add(twist[0], cross(twist[1], point))


def fill_gradient(
    twists: Array, inner: int, outer: int, normal: Vec3, point: Vec3, table: Array, row: int
) -> None:
    """Write the gap's gradient in q into a row of `table`, from its fourth column on."""
    moment = cross(point, normal)
    for j in range(twists.shape[1]):
        along = dot(normal, (twists[0, j], twists[1, j], twists[2, j]))
        along += dot(moment, (twists[3, j], twists[4, j], twists[5, j]))
        table[row, 3 + j] = along if inner <= j < outer else 0.0


def solid_at(solids: Array, index: int, frames: Array, moved: Array) -> Solid:
    """A row of the table where it is now. `moved` (S, 9) holds the shapes' displacements."""
    x, y, z, origin = body_pose(frames, int(solids[index, BODY]))
    if solids[index, SHAPE] >= 0:
        origin = vector_at(moved, int(solids[index, SHAPE]), 0)
    return int(solids[index, START]), int(solids[index, STOP]), (x, y, z, origin)


def center_of(solids: Array, index: int, frames: Array) -> Vec3:
    return place(body_pose(frames, int(solids[index, BODY])), vector_at(solids, index, CENTER))
