"""An artificial potential field: the classical rival of the barriers, kept for comparison."""

from collections.abc import Sequence
from dataclasses import dataclass

from controllers.barriers import ShapeBarrier
from controllers.paths import PathPoint
from controllers.vectors import ZERO, Vec3, add, dot, subtract

_NEAREST = 0.05  # of the range; nearer than this the push stops growing, to stay integrable


@dataclass(frozen=True)
class PotentialField:
    """Khatib's repulsion from each barrier's shape, with damping along the normal.

    With u = range / gap, the push is strength · (u − 1) u² / 4 [N]: `strength` at half the
    `range` [m], nothing beyond it. `damping` [N·s/m] fades in over the same range.
    """

    barriers: Sequence[ShapeBarrier]
    strength: float
    range: float
    damping: float = 0.0

    def force(self, time: float, position: Vec3, velocity: Vec3) -> Vec3:
        total = ZERO
        for barrier in self.barriers:
            moved = barrier.motion.at(time) if barrier.motion else PathPoint(ZERO)
            distance, normal, _ = barrier.shape.probe(subtract(position, moved.position))
            share = max((distance - barrier.distance) / self.range, _NEAREST)
            if share < 1.0:
                rate = dot(normal, subtract(velocity, moved.velocity))
                push = self.strength * (1 - share) / (4 * share**3)
                total = add(total, normal, push - self.damping * (1 - share) * rate)
        return total
