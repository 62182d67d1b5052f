"""Keeps the arm away from its singularities."""

import numpy as np

from controllers.barriers.base import Priority, Rows, tags
from controllers.barriers.law import BarrierLaw
from controllers.models.base import ArmMotion
from controllers.models.manipulability import Manipulability


class SingularityBarrier:
    """μ(q) ≥ `least` · μ_best, for the manipulability μ of the controlled axes.

    The curvature of μ is left out, so fast motion dips a little below the threshold. The
    threshold is itself a margin from μ = 0.
    """

    def __init__(
        self, manipulability: Manipulability, least: float = 0.15, law: BarrierLaw | None = None
    ) -> None:
        self.law = law or BarrierLaw(recovery_speed=0.5)
        self._manipulability, self._least = manipulability, least
        self._least_acceleration = self.law.condition().least_acceleration
        self._tags = tags(1, Priority.TRAVEL)

    def rows(self, arm: ArmMotion) -> Rows:
        value, gradient = self._manipulability.relative(arm.tool_jacobian)
        gap, rate = value - self._least, float(gradient.dot(arm.velocity))
        lower = self._least_acceleration(gap, rate, 0.0, arm.timestep)
        return Rows(gradient[None], np.array([lower]), np.array([gap]), *self._tags)
