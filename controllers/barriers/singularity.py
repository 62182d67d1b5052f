"""Keeps the arm away from its singularities."""

from typing import TYPE_CHECKING

from controllers.barriers.base import Priority
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.models.base import ArmMotion
from controllers.vectors import Array

if TYPE_CHECKING:
    from controllers.models.urdf_arm import UrdfArm

_LENGTH = 0.05  # m; the gap that all of the best manipulability counts as, to suit a law in metres


class SingularityBarrier(GapBarrier):
    """μ(q) ≥ `least` · μ_best, for the manipulability μ of the controlled axes.

    The curvature of μ is left out, so fast motion dips a little below the threshold. The
    threshold is itself a margin from μ = 0.
    """

    def __init__(
        self, model: "UrdfArm", least: float = 0.25, law: BarrierLaw | None = None
    ) -> None:
        law = law or BarrierLaw()
        law = BarrierLaw(law.gains, "distance", law.braking * _LENGTH, law.recovery_speed * _LENGTH)
        super().__init__(law, [law.condition()], Priority.POSTURE)
        self._manipulability, self._least = model.manipulability, least

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        value, gradient = self._manipulability.relative(arm.tool_jacobian, _LENGTH)
        gap, rate = value - _LENGTH * self._least, gradient.dot(arm.velocity)
        gaps[0] = (gap, rate, 0.0, *gradient.tolist())
