"""The outlines [m, world frame] and the colours of walls and obstacles."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from operator import methodcaller
from typing import NamedTuple

import numpy as np
from typing_extensions import Self

from controllers.shapes import Box, HalfSpace
from controllers.shapes.solids import Slab
from controllers.vectors import Array, add
from sim.assembly import Boundary, Stage
from sim.view.render import palette
from sim.view.render.canvas import CIRCLE
from sim.view.render.frame import Frame
from sim.view.render.palette import Colour, mix

SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


# Shapes never change, and a half-space takes long to work out its axes.
_slab: Callable[..., Slab] = lru_cache(maxsize=4096)(methodcaller("slab"))
_LEVELS = 24  # of highlight; few enough for the background to be reused under a steady push


def placed(boundary: Boundary, time: float) -> Slab:
    """The boundary's shape where it is at `time`. A half-space's normal is its last axis."""
    slab = _slab(boundary.shape)
    return slab._replace(origin=add(slab.origin, boundary.moved(time).position))


def is_half_space(boundary: Boundary) -> bool:
    return isinstance(boundary.shape, HalfSpace)


def is_table(boundary: Boundary, planar: bool) -> bool:
    """A box below the robot's base, such as a table."""
    if planar or not isinstance(boundary.shape, Box):
        return False
    origin, axes, _, half, _ = _slab(boundary.shape)
    return bool(origin[2] + np.abs(axes[:, 2]) @ half < 1e-3)


def outline_on(slab: Slab, plane: Array, grown: float = 0.0) -> Array:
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


def height_above(slab: Slab, points: Array) -> Array:
    """How far the points are on the free side of a half-space."""
    return (points - slab.origin) @ slab.axes[2]


def wall_slabs(stage: Stage, time: float) -> list[Slab]:
    return [placed(each, time) for each in stage.boundaries if each.obstacle is None]


def face(slab: Slab, walls: Iterable[Slab], near: Array, reach: float, grown: float = 0.0) -> Array:
    """The surface of a half-space within `reach` of `near`, as far as it is inside the `walls`."""
    normal = slab.axes[2]
    middle = near + (grown - height_above(slab, near)) * normal
    polygon = middle + reach * SQUARE @ slab.axes[:2]
    for wall in walls:
        polygon = clip(polygon, height_above(wall, polygon) - grown + 1e-9)
    return polygon


class Style(NamedTuple):
    """How a boundary is coloured."""

    accent: Colour
    highlight: float  # 0 to 1
    enforced: bool

    def tint(self, colour: Colour, strength: float = 1.0) -> Colour:
        """`colour`, paler if the boundary is only measured, and tinted by its highlight."""
        colour = colour if self.enforced else mix(colour, palette.FLOOR, 0.4)
        return mix(colour, self.accent, min(strength * self.highlight, 1.0))


class StyledShape(NamedTuple):
    slab: Slab
    style: Style


class BoundaryGroups(NamedTuple):
    """In each group, the highlighted ones come last."""

    tables: list[StyledShape]
    half_spaces: list[StyledShape]  # walls and other half-spaces
    solids: list[StyledShape]
    walls: list[Slab]  # the walls
    safe_distance: float  # m

    @classmethod
    def of(cls, frame: Frame) -> Self:
        stage, time = frame.stage, frame.sample.time
        found = cls([], [], [], wall_slabs(stage, time), stage.scene.safety.safe_distance)
        for index, boundary in enumerate(stage.boundaries):
            group = found.half_spaces if is_half_space(boundary) else found.solids
            group = found.tables if is_table(boundary, stage.scene.planar) else group
            group.append(StyledShape(placed(boundary, time), _style(frame, index)))
        for group in (found.half_spaces, found.solids):
            group.sort(key=lambda item: item.style.highlight)
        return found

    @property
    def state(self) -> object:
        """Equal for as long as nothing changes visibly."""
        return self.safe_distance, [
            ([round(value, 5) for value in slab.origin], slab.axes.tobytes(), slab[2:], style)
            for slab, style in (*self.tables, *self.half_spaces, *self.solids)
        ]


def _style(frame: Frame, index: int) -> Style:
    """A boundary is highlighted in proportion to its push, or in vermillion if violated."""
    sample, enforced = frame.sample, frame.stage.boundaries[index].enforced
    if index == sample.nearest and sample.clearance < 0:
        return Style(palette.VIOLATION, 0.7, enforced)
    push = sample.pushes.get(index, 0.0) / frame.force_range
    highlight = round(_LEVELS * min(0.15 + 0.85 * push, 1.0)) / _LEVELS if push > 0 else 0.0
    return Style(palette.COMPENSATION, highlight, enforced)
