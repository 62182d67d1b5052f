"""Leaves out the fixed shapes that are too far away to matter."""

import math
from collections.abc import Sequence

from controllers.barriers import Barrier
from controllers.barriers.condition import sampled
from controllers.vectors import ZERO, Vec3

_BAND = 0.004  # m; how much wider than needed the selection is, so that it lasts


class Nearby:
    """Selects the barriers that can bind, among others that provably cannot.

    A fixed convex shape's row holds for any acceleration up to A if k1 · gap ≥ k2 |v| + A, or twice
    that in the squared form. A concave one adds its curvature times |v|² to A. A gap shrinks no
    faster than the tool moves, so one selection serves until the tool has used up its room.
    """

    def __init__(self, barriers: Sequence[Barrier], timestep: float) -> None:
        self._all = list(barriers)
        laws = {barrier.law for barrier in barriers if barrier.fixed_gap(ZERO) is not None}
        gains = {law: sampled(law.condition(), timestep) for law in laws}
        per_push = {law: (2 if law.form == "squared" else 1) / gains[law][0] for law in laws}
        self._per_push = max(per_push.values(), default=0.0)
        self._per_speed = max((per_push[law] * sum(gains[law][1:3]) for law in laws), default=0.0)
        self._per_speed += 2 * timestep
        self._concavity = max((barrier.concavity for barrier in barriers), default=0.0)
        self._anchor, self._room, self._selected = ZERO, -math.inf, self._all

    def select(self, position: Vec3, velocity: Vec3, acceleration: float) -> list[Barrier]:
        """Those that may bind an acceleration of up to this size."""
        speed = math.dist(velocity, ZERO)
        acceleration += self._concavity * speed * speed
        horizon = self._per_speed * speed + self._per_push * acceleration
        spare = self._room - math.dist(position, self._anchor) - horizon
        if not 0.0 <= spare <= 3.0 * _BAND:
            self._anchor, self._room = position, horizon + _BAND
            gaps = ((barrier, barrier.fixed_gap(position)) for barrier in self._all)
            self._selected = [barrier for barrier, gap in gaps if gap is None or gap < self._room]
        return self._selected
