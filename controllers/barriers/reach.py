"""Keeps the tool within the arm's reach."""

import math

from controllers import checks
from controllers.barriers.base import ToolBarrier
from controllers.barriers.condition import least_acceleration
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import Priority, Row
from controllers.errors import ParameterError
from controllers.models.base import ToolMotion
from controllers.shapes import Sphere
from controllers.vectors import Floats, Vec3, dot, scaled

_PRIORITY = int(Priority.TRAVEL)  # looking up an enum's member is slow


class ReachBarrier(ToolBarrier):
    """inner ≤ |x − base| ≤ outer [m], where a two-link arm is clear of both its singularities.

    Only the nearer limit gets a row: the ring is wide enough to brake in its other half.

    Args:
        base: (2,) or (3,) the arm's base [m].
        inner: the least distance of the tool from it [m].
        outer: the greatest [m].
        law: how fast the tool may approach either.
    """

    def __init__(
        self, base: Floats, inner: float, outer: float, law: BarrierLaw | None = None
    ) -> None:
        self.law = law or BarrierLaw()
        self._base, self._inner = Sphere(base), checks.positive("inner", inner, or_zero=True)
        self._outer = checks.positive("outer", outer, or_infinite=True)
        if self._outer <= self._inner:
            raise ParameterError(f"outer must be above inner, got {outer} and {inner}")
        self._condition = tuple(self.law.condition())  # a plain tuple unpacks fastest
        self.concavity = 2 / self._outer  # the outer limit has its row from halfway out

    def fixed_gap(self, point: Vec3) -> float | None:
        if type(self).row is not ReachBarrier.row or self.law.braking < math.inf:
            return None
        radius = math.dist(point, self._base.center)
        return min(radius - self._inner, self._outer - radius)

    def row(self, tool: ToolMotion) -> Row:
        radius, normal, drift = self._base.probe(tool.position, tool.velocity)
        gap = radius - self._inner
        if self._outer - radius < gap:
            gap, normal, drift = self._outer - radius, scaled(normal, -1.0), -drift
        lower = least_acceleration(
            self._condition, gap, dot(normal, tool.velocity), drift, tool.timestep
        )
        return Row(normal, lower, gap, _PRIORITY)
