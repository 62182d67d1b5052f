"""Convex outlines of walls and obstacles, in the world frame [m]."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from operator import methodcaller

import numpy as np

from controllers.shapes import Box, HalfSpace
from controllers.shapes.solids import Slab
from controllers.vectors import Array, add
from sim.assembly import Boundary, Stage
from sim.view.drawing.canvas import CIRCLE

SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


# Shapes never change, and a half-space takes long to work out its axes.
_slab: Callable[..., Slab] = lru_cache(maxsize=4096)(methodcaller("slab"))


def placed(boundary: Boundary, time: float) -> Slab:
    """The boundary's shape where it is at `time`. A half-space's normal is its last axis."""
    slab = _slab(boundary.shape)
    return slab._replace(origin=add(slab.origin, boundary.moved(time).position))


def is_flat(boundary: Boundary) -> bool:
    return isinstance(boundary.shape, HalfSpace)


def is_ground(boundary: Boundary, planar: bool) -> bool:
    """A box under the robot's feet, such as a table."""
    if planar or not isinstance(boundary.shape, Box):
        return False
    origin, axes, _, half, _ = _slab(boundary.shape)
    return bool(origin[2] + np.abs(axes[:, 2]) @ half < 1e-3)


def rim(slab: Slab, plane: Array, grown: float = 0.0) -> Array:
    """(k, 3): the outline of a finite slab, `grown` all round, as cast on the (2, 3) `plane`."""
    directions = CIRCLE @ plane
    corners = np.where(directions @ slab.axes.T > 0, slab.upper, slab.lower)
    return corners @ slab.axes + (slab.radius + grown) * directions + slab.origin


def hull(points: Array, directions: Array = CIRCLE) -> np.ndarray:
    """The indices of the points that lie farthest in each direction, in order."""
    return (directions @ points.T).argmax(axis=1)


def clip(polygon: Array, heights: Array) -> Array:
    """The part of a convex polygon where `heights`, linear and given at its corners, is ≥ 0."""
    above = heights.tolist()
    if min(above, default=0.0) >= 0:
        return polygon
    kept = []
    for index, height in enumerate(above):
        last = above[index - 1]
        if (last < 0) != (height < 0):
            share = height / (height - last)
            kept.append(polygon[index] + share * (polygon[index - 1] - polygon[index]))
        if height >= 0:
            kept.append(polygon[index])
    return np.array(kept).reshape(-1, polygon.shape[1])


def beyond(slab: Slab, points: Array) -> Array:
    """How far the points are on the free side of a half-space."""
    return (points - slab.origin) @ slab.axes[2]


def walls(stage: Stage, time: float) -> list[Slab]:
    return [placed(each, time) for each in stage.boundaries if each.obstacle is None]


def face(slab: Slab, room: Iterable[Slab], near: Array, reach: float, grown: float = 0.0) -> Array:
    """The surface of a half-space within `reach` of `near`, as far as it is inside the `room`."""
    normal = slab.axes[2]
    middle = near + (grown - beyond(slab, near)) * normal
    polygon = middle + reach * SQUARE @ slab.axes[:2]
    for wall in room:
        polygon = clip(polygon, beyond(wall, polygon) - grown + 1e-9)
    return polygon
