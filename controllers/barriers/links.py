"""Keeps the links away from walls and obstacles, and from each other."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from controllers import checks
from controllers.barriers import hull_rows
from controllers.barriers.base import GapBarrier
from controllers.barriers.condition import Condition
from controllers.barriers.law import BarrierLaw
from controllers.barriers.shape import ShapeBarrier
from controllers.barriers.table import LOWER, NO_LABEL, Priority, Rows, RowTable
from controllers.collision import Cover, Hulls
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.shapes.solids import Slab
from controllers.vectors import Array

_ENDLESS = 1e3  # m; a shape that is endless on some sides is searched this far


class HullBarrier(GapBarrier):
    """Keeps pairs of convex bodies apart. Only the pairs that are near get rows.

    `laws` has a `Condition`, a distance, a priority, a label and whether the shape moves in each
    row. `pairs` has the index of a hull, of another hull or (counting on) of a shape, and of a law.
    """

    def __init__(
        self,
        hulls: Hulls,
        shapes: Sequence[ShapeBarrier],
        laws: Sequence[tuple[float, ...]],
        pairs: Iterable[Sequence[int]],
    ) -> None:
        self._hulls, self._laws = hulls, np.array(laws, dtype=float).reshape(-1, 10)
        self._pairs = np.array(list(pairs), dtype=np.int64).reshape(-1, 3)
        self.priority, self.label = self._laws[self._pairs[:, 2], hull_rows.TAGS : -1].T
        self.shapes, self.joint_count = shapes, hulls.joints
        self.feeds = {name: feed for shape in shapes for name, feed in shape.feeds.items()}
        self._moving = [(index, b.motion) for index, b in enumerate(shapes) if b.motion]
        self._moved = np.zeros((len(shapes), 9))  # position, velocity and acceleration
        self._steepest = float(self._laws[:, 1].max(initial=0.0))
        self._most = (1 + hull_rows.REMEMBERED) * len(self._pairs)
        slabs = [barrier.shape.slab() for barrier in shapes]
        self._constants: tuple[Any, ...] = (
            *solid_table(hulls, slabs),
            np.array([bounded_axes(slab) for slab in slabs]).reshape(-1, 3, 5),
            self._moved,
            self._laws,
            self._pairs,
            np.full(len(self._pairs), -np.inf),
            np.zeros((len(self._pairs), *hull_rows.MEMORY)),
        )

    @cached_property
    def conditions(self) -> Sequence[Condition]:  # type: ignore[override]
        return [Condition(*self._laws[law, :6]) for law in self._pairs[:, 2]]

    def fill(self, arm: ArmMotion, table: RowTable, everything: bool = False) -> None:
        """Add rows for the pairs that are near, or with `everything` one for each pair."""
        for index, path in self._moving:
            position, velocity, acceleration = path.at(arm.time)
            self._moved[index] = (*position, *velocity, *acceleration)
        timing = arm.timestep, arm.memory, self._steepest, everything
        state = arm.frames, arm.twists, arm.velocity, arm.acceleration, timing
        own: tuple[Any, ...] = (*self._constants, table.reserve(self._most), table.count)
        table.count = hull_rows.fill_rows(*state, *own)

    def rows(self, arm: ArmMotion) -> Rows:
        return self._table(arm).rows()

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        """The gap of every pair, near or not, at its closest point."""
        gaps[:] = self._every_pair(arm).data[: len(self._pairs), :LOWER]

    def gaps(self, arm: ArmMotion) -> Array:
        """(K,): by how much each pair is farther apart than it has to be [m]."""
        return self._every_pair(arm).rows().gap

    def link_of(self, source: int) -> str:
        return self._hulls.parts[self._pairs.item(source, 0)].link

    def _every_pair(self, arm: ArmMotion) -> RowTable:
        checks.require_joints("the cover", self.joint_count, arm.joints)
        HullBarrier.fill(self, arm, table := RowTable(arm.joints, self._most), everything=True)
        return table


class LinkBarrier(HullBarrier):
    """Applies each of `barriers` to every moving link and to the tool point.

    The shapes' curvature is left out. It is never negative, so that errs on the safe side.

    Args:
        cover: the arm's geometry, from `UrdfArm.hulls` or `UrdfArm.cover()`.
        barriers: the shapes, each with its distance, law and exempt links.
        idle: links that no joint moves, to measure their gaps too.

    Attributes:
        names: for each gap, the link and the shape's index in `barriers`.
    """

    def __init__(
        self, cover: Hulls | Cover, barriers: Iterable[ShapeBarrier], idle: Sequence[str] = ()
    ) -> None:
        hulls, barriers = _hulls_of(cover), checks.items("barriers", barriers)
        if not all(isinstance(barrier, ShapeBarrier) for barrier in barriers):
            raise ParameterError(f"LinkBarrier applies ShapeBarriers to the links, got {barriers}")
        self.law = max(
            (b.law for b in barriers), key=lambda law: law.gains[1], default=BarrierLaw()
        )
        pairs = [
            (index, len(hulls.parts) + shape, shape)
            for (index, part), (shape, barrier) in product(
                enumerate(hulls.parts), enumerate(barriers)
            )
            if (part.body or part.link in idle) and part.link not in barrier.exempt
        ]
        self.names = [(hulls.parts[index].link, shape) for index, _, shape in pairs]
        laws = [
            (*b.law.condition(b.distance), b.distance, b.priority, b.label, b.motion is not None)
            for b in barriers
        ]
        super().__init__(hulls, barriers, laws, pairs)


class SelfCollisionBarrier(HullBarrier):
    """Keeps the links apart, but for neighbours that overlap by design.

    Args:
        cover: the arm's geometry. With `UrdfArm.hulls`, leave out the links of a compact wrist
            that are always nearer than `distance`, by `without_pairs`. With `UrdfArm.cover()`,
            the spheres of its `pairs` are kept apart.
        distance: between two links [m].
        law: how fast they may approach.
        closer: other distances [m] for some pairs of an inner and an outer link.

    Attributes:
        names: for each gap, the inner and the outer link.
    """

    def __init__(
        self,
        cover: Hulls | Cover,
        distance: float,
        law: BarrierLaw | None = None,
        *,
        closer: Mapping[tuple[str, str], float] | None = None,
    ) -> None:
        distance = checks.positive("distance", distance, or_zero=True)
        hulls = cover.spheres_as_hulls() if isinstance(cover, Cover) else _hulls_of(cover)
        self.law = law or BarrierLaw()
        self.names = [(hulls.parts[b].link, hulls.parts[a].link) for a, b in hulls.pairs]
        distances = ((closer or {}).get(name, distance) for name in self.names)
        laws = [
            (*self.law.condition(), each, Priority.OBSTACLE, NO_LABEL, False) for each in distances
        ]
        super().__init__(hulls, [], laws, ((*pair, law) for law, pair in enumerate(hulls.pairs)))


def _hulls_of(cover: Hulls | Cover) -> Hulls:
    if not isinstance(cover, Hulls | Cover):
        raise ParameterError(f"expected UrdfArm.hulls or UrdfArm.cover(), got {cover!r}")
    return cover if isinstance(cover, Hulls) else cover.hulls or cover.spheres_as_hulls()


def bounded_axes(slab: Slab) -> Array:
    """(3, 5): each axis with its lower and upper bound, measured from the world's origin."""
    offset = slab.axes @ slab.origin
    return np.column_stack([slab.axes, offset + slab.lower, offset + slab.upper])


def _corners(slab: Slab) -> Array:
    """(k, 3), and none for a half-space, whose closest point needs no search."""
    bounds = np.array([slab.lower, slab.upper])
    if np.isfinite(bounds).sum() == 1:
        return np.zeros((0, 3))
    sides = map(set, bounds.clip(-_ENDLESS, _ENDLESS).T.tolist())
    return np.array(list(product(*sides))) @ slab.axes + slab.origin


def solid_table(hulls: Hulls, slabs: Sequence[Slab]) -> tuple[Array, Array]:
    """All vertices with a spare one at the end, and the table of `collision.gaps`."""
    clouds = [part.vertices for part in hulls.parts] + [_corners(slab) for slab in slabs]
    ends = np.cumsum([0, *map(len, clouds)])
    rest = []
    for part in hulls.parts:
        center = (part.vertices.min(axis=0) + part.vertices.max(axis=0)) / 2
        extent = np.linalg.norm(part.vertices - center, axis=1).max()
        rest.append((part.body, part.radius, *center, extent, -1))
    rest += [(0, slab.radius, 0, 0, 0, 0, shape) for shape, slab in enumerate(slabs)]
    table = np.zeros((len(rest), hull_rows.SOLID_COLUMNS))
    table[:, :9] = np.column_stack([ends[:-1], ends[1:], np.reshape(rest, (-1, 7))])
    return np.vstack([*clouds, np.zeros(3)]), table
