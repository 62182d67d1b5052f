"""Workspaces, as the half-spaces that surround them."""

from collections.abc import Sequence

import numpy as np

from controllers import checks
from controllers.errors import ParameterError
from controllers.shapes.solids import HalfSpace
from controllers.vectors import Floats


def box_walls(lower: Floats, upper: Floats) -> list[HalfSpace]:
    """The 4 or 6 walls of the box between two corners (2,) or (3,) [m], in the order x min, x max,
    y min, and so on."""
    lower, upper = checks.numbers("min", lower, 2, 3), checks.numbers("max", upper, 2, 3)
    if len(lower) != len(upper) or not all(low < high for low, high in zip(lower, upper)):
        raise ParameterError(
            f"the workspace is empty: min {list(lower)} must be below max {list(upper)} "
            "on every axis"
        )
    return [
        HalfSpace(axis * bound, axis * inward)
        for axis, low, high in zip(np.eye(3), lower, upper)
        for bound, inward in ((low, 1.0), (high, -1.0))
    ]


def polygon_walls(vertices: Sequence[Floats]) -> list[HalfSpace]:
    """One upright wall for each edge of a convex polygon, from its (k, 2) vertices [m] in either
    order."""
    vertices = [checks.numbers("a vertex", vertex) for vertex in checks.items("vertices", vertices)]
    if len(vertices) < 3 or any(len(vertex) != 2 for vertex in vertices):
        raise ParameterError("a polygon needs at least 3 vertices of 2 numbers each")
    corners = np.array(vertices, dtype=float)
    edges = np.roll(corners, -1, axis=0) - corners
    normals = edges[:, ::-1] * [-1.0, 1.0]
    normals *= np.sign(normals[0] @ (corners.mean(axis=0) - corners[0]))
    depths = np.einsum("ek,evk->ev", normals, corners[None] - corners[:, None])
    if depths.min() < -1e-12 or depths.max(axis=1).min() <= 1e-12:
        raise ParameterError(
            f"the polygon {corners.tolist()} must be convex, with its vertices in order and "
            "none repeated"
        )
    return [HalfSpace(corner, normal) for corner, normal in zip(corners, normals)]


def inscribed_radius(walls: Sequence[HalfSpace]) -> float:
    """The radius of the largest ball that fits between the walls of a closed workspace [m]."""
    from scipy.optimize import linprog

    rows = [(*np.negative(wall.normal), 1.0) for wall in walls]
    from_origin = [wall.probe((0.0, 0.0, 0.0))[0] for wall in walls]
    return -linprog([0, 0, 0, -1], rows, from_origin, bounds=(None, None)).fun
