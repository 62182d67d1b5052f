"""The convex hulls that stand for an arm's links."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from typing_extensions import Self

from controllers.cache import cached
from controllers.collision.gjk import SIMPLEX, closest_points
from controllers.compiled import compiled
from controllers.vectors import ZERO, Array

TOOL = "the tool"
"""The name that the tool point has among the links."""

CARRIED = "the carried part"
"""Likewise."""

_TOLERANCE = 0.0005  # m, by which a hull of fewer vertices may fall short, before it is padded
_FEW = 48  # vertices; a hull with no more is kept as it is
_MOST = 400


class Hull(NamedTuple):
    """All points within `radius` of the convex hull of `vertices`."""

    link: str
    body: int  # the number of joints between the base and the link
    vertices: Array  # (V, 3) m, in the frame of that body's joint
    radius: float  # m
    element: int = -1  # its place among the description's `collisions`


@dataclass(frozen=True, eq=False)
class Hulls:
    """An arm's collision geometry: one hull for each collision element, from the base outwards.

    Attributes:
        joints: the arm's number of joints.
        parts: the hulls.
        exempt_pairs: pairs of links that need not be kept apart.
        neighbours: the outer and the inner `element` of hulls on either side of one joint that
            are to be kept apart.
    """

    joints: int
    parts: tuple[Hull, ...]
    exempt_pairs: frozenset[frozenset[str]] = frozenset()
    neighbours: frozenset[tuple[int, int]] = frozenset()

    @property
    def links(self) -> list[str]:
        return list(dict.fromkeys(part.link for part in self.parts))

    @cached_property
    def pairs(self) -> np.ndarray:
        """(K, 2): the hulls to keep apart, the outer one first.

        Most neighbours overlap at their joint by design, so only those in `neighbours` count.
        """
        solid = [(index, part) for index, part in enumerate(self.parts) if part.link != TOOL]
        pairs = [
            (outer, inner)
            for outer, a in solid
            for inner, b in solid
            if (a.body - b.body > 1 or (a.element, b.element) in self.neighbours)
            and frozenset((a.link, b.link)) not in self.exempt_pairs
        ]
        return np.array(pairs, dtype=int).reshape(-1, 2)

    def without_pairs(self, pairs: Iterable[Iterable[str]]) -> Self:
        return replace(self, exempt_pairs=self.exempt_pairs.union(map(frozenset, pairs)))

    def only(self, links: Iterable[str]) -> Self:
        kept = set(links)
        return replace(self, parts=tuple(part for part in self.parts if part.link in kept))

    def carrying(self, carried: Iterable[Hull]) -> Self:
        """With these in place of any that were carried. The tool point stays the last."""
        links = (part for part in self.parts if part.link not in (CARRIED, TOOL))
        return replace(self, parts=(*links, *carried, *self.only([TOOL]).parts))

    def with_tool_radius(self, radius: float) -> Self:
        parts = (p._replace(radius=radius) if p.link == TOOL else p for p in self.parts)
        return replace(self, parts=tuple(parts))


def simplify(vertices: Array) -> tuple[Array, float]:
    """Fewer of a hull's (V, 3) vertices, and the radius [m] that makes up for the others."""
    if len(vertices) <= _FEW:
        return vertices, 0.0
    key: list[bytes | str] = ["simplified hull", repr((_TOLERANCE, _MOST)), vertices.tobytes()]
    found = cached(key, lambda: _simplify(vertices))
    return found["vertices"], float(found["radius"])


def _simplify(vertices: Array) -> dict[str, np.ndarray]:
    """Start from a few far vertices, and add the ones that stick out most until none does."""
    directions = np.vstack([np.eye(3), -np.eye(3)])
    kept = np.zeros(len(vertices), dtype=bool)
    while True:
        kept[(vertices @ directions.T).argmax(axis=0)] = True
        outside, simplex = np.zeros((len(vertices), 4)), np.zeros(SIMPLEX)
        _measure_outside(np.vstack([vertices[kept], vertices]), int(kept.sum()), outside, simplex)
        if outside[:, 0].max() <= _TOLERANCE or kept.sum() >= _MOST:
            return {"vertices": vertices[kept], "radius": outside[:, 0].max()}
        worst = np.argsort(-outside[:, 0])[: kept.sum() // 4 + 1]
        directions = outside[worst[outside[worst, 0] > _TOLERANCE], 1:]


@compiled
def _measure_outside(vertices: Array, count: int, outside: Array, simplex: Array) -> None:
    """Each later vertex's distance from the hull of the first `count`, and its direction."""
    pose = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), ZERO)
    for row in range(len(outside)):
        simplex[0, 0] = 0.0
        point, hull = (count + row, count + row + 1, pose), (0, count, pose)
        distance, (x, y, z), _ = closest_points(vertices, point, hull, simplex, pose[0])
        outside[row, 0], outside[row, 1], outside[row, 2], outside[row, 3] = distance, x, y, z
