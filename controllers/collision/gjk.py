"""The closest points of two convex hulls, by Gilbert, Johnson and Keerthi's method.

These functions are compiled into the barriers' loops. A collision library's call from Python costs
more than a whole warm-started search here. The tests hold the answers against coal's.
"""

import math
from typing import TypeAlias

from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled, subtract

Pose: TypeAlias = tuple[Vec3, Vec3, Vec3, Vec3]
"""A frame's x, y and z axes and its origin, in the world."""

Solid: TypeAlias = tuple[int, int, Pose]
"""The hull of the rows `start:stop` of a (V, 3) array of vertices, and the frame they are in."""

SIMPLEX = (4, 6)
"""The shape of a search's state, which warm-starts the next. Each row is a corner: its weight (zero
if unused), the index of a vertex of each solid, and the difference of those two in the world."""

_ITERATIONS = 32
_PRECISION = 1e-8  # m


def place(pose: Pose, point: Vec3) -> Vec3:
    return add(add(add(pose[3], pose[0], point[0]), pose[1], point[1]), pose[2], point[2])


def locate(pose: Pose, point: Vec3) -> Vec3:
    """The inverse of `place`."""
    offset = subtract(point, pose[3])
    return dot(pose[0], offset), dot(pose[1], offset), dot(pose[2], offset)


def vector_at(table: Array, row: int, column: int) -> Vec3:
    return table[row, column], table[row, column + 1], table[row, column + 2]


def store(table: Array, row: int, column: int, vector: Vec3) -> None:
    table[row, column], table[row, column + 1], table[row, column + 2] = vector


def support(vertices: Array, solid: Solid, direction: Vec3) -> tuple[int, Vec3]:
    """The solid's farthest vertex along `direction`: its index, and its place in the world."""
    start, stop, pose = solid
    x, y, z = dot(pose[0], direction), dot(pose[1], direction), dot(pose[2], direction)
    best, farthest = start, -math.inf
    own = vertices[start:stop]  # an index from zero needs no check for a negative one
    for index in range(len(own)):
        along = x * own[index, 0] + y * own[index, 1] + z * own[index, 2]
        if along > farthest:
            best, farthest = start + index, along
    return best, place(pose, vector_at(vertices, best, 0))


def closest_points(
    vertices: Array, a: Solid, b: Solid, simplex: Array, apart: Vec3
) -> tuple[float, Vec3, Vec3]:
    """The distance [m], the unit normal from b to a, and the point of a that is nearest.

    `apart` is a unit guess at the normal. Solids that overlap get minus their depth along it.
    """
    count = 0
    while count < 4 and simplex[count, 0] > 0.0:
        on_a = place(a[2], vector_at(vertices, int(simplex[count, 1]), 0))
        on_b = place(b[2], vector_at(vertices, int(simplex[count, 2]), 0))
        store(simplex, count, 3, subtract(on_a, on_b))
        count += 1
    offset = apart
    for _ in range(_ITERATIONS):
        if count:
            count, offset = _reduce(simplex, count)
        distance = norm(offset)
        if count == 4 or distance < _PRECISION:
            simplex[0, 0] = 0.0
            on_a = support(vertices, a, scaled(apart, -1.0))[1]
            return min(dot(apart, subtract(on_a, support(vertices, b, apart)[1])), 0.0), apart, on_a
        index_a, on_a = support(vertices, a, scaled(offset, -1.0))
        index_b, on_b = support(vertices, b, offset)
        corner = subtract(on_a, on_b)
        if count and distance - dot(offset, corner) / distance < _PRECISION:
            break
        store(simplex, count, 0, (0.0 if count else 1.0, float(index_a), float(index_b)))
        store(simplex, count, 3, corner)
        count += 1
    nearest = ZERO
    for row in range(count):
        nearest = add(nearest, vector_at(vertices, int(simplex[row, 1]), 0), simplex[row, 0])
    return distance, scaled(offset, 1.0 / distance), place(a[2], nearest)


def _reduce(simplex: Array, count: int) -> tuple[int, Vec3]:
    """Wolfe's step: keep only the corners that span the simplex's point nearest to the origin.

    Gives their number and that point.
    """
    while True:
        best = _affine_weights(simplex, count)
        share, leaving = 1.0, -1
        for row in range(count):
            if best[row] <= 0.0:
                reach = simplex[row, 0] / max(simplex[row, 0] - best[row], 1e-300)
                if reach <= share:
                    share, leaving = reach, row
        point = ZERO
        for row in range(count):
            simplex[row, 0] += share * (best[row] - simplex[row, 0])
            point = add(point, vector_at(simplex, row, 3), simplex[row, 0])
        if leaving < 0:
            return count, point
        count -= 1
        for column in range(6):
            simplex[leaving, column] = simplex[count, column]
        simplex[count, 0] = 0.0


def _affine_weights(simplex: Array, count: int) -> tuple[float, float, float, float]:
    """The weights of the point nearest to the origin on the corners' line, plane or space.

    If the corners are degenerate, weights that drop the last one.
    """
    first = vector_at(simplex, 0, 3)
    u, v = subtract(vector_at(simplex, 1, 3), first), subtract(vector_at(simplex, 2, 3), first)
    normal, w = cross(u, v), subtract(vector_at(simplex, 3, 3), first)
    length, area, volume = dot(u, u), dot(normal, normal), dot(normal, w)
    x, y, z = ZERO
    if count == 2 and length > 1e-24:
        x = -dot(first, u) / length
    elif count == 3 and area > 1e-20 * length * dot(v, v):
        x, y = dot(cross(v, first), normal) / area, dot(cross(first, u), normal) / area
    elif count == 4 and abs(volume) > 1e-24:
        x, y = -dot(cross(first, v), w) / volume, -dot(cross(u, first), w) / volume
        z = -dot(normal, first) / volume
    return 1.0 - x - y - z, x, y, z
