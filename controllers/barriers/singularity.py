"""Keeps the arm away from its singularities."""

import numpy as np

from controllers import checks
from controllers.barriers.base import Priority
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.models import ArmMotion, UrdfArm
from controllers.vectors import Array

_LENGTH = 0.05  # m; the gap that all of the best manipulability counts as, to suit a law in metres
_NEARLY, _EXACTLY = 0.1, 1e-6  # shares of the best manipulability, at a singularity
_ASIDE = 0.01  # rad
_LEAST_SLOPE = 0.3  # of the best manipulability per rad


class SingularityBarrier(GapBarrier):
    """μ(q) ≥ `least` · μ_best, for the manipulability μ of the controlled axes.

    The curvature of μ is left out, so fast motion dips a little below the threshold. The
    threshold is itself a margin from μ = 0.

    Args:
        model: the arm.
        least: the share of its best manipulability to keep.
        law: how fast it may approach that threshold.
    """

    def __init__(self, model: UrdfArm, least: float = 0.25, law: BarrierLaw | None = None) -> None:
        law = law or BarrierLaw()
        law = BarrierLaw(law.gains, "distance", law.braking * _LENGTH, law.recovery_speed * _LENGTH)
        super().__init__(law, [law.condition()], Priority.POSTURE)
        self._model, self._least = model, checks.positive("least", least, or_zero=True)
        self._manipulability, self.joints = model.manipulability, model.joints
        # For `LimitRows`: the threshold, μ's scale, the axes, and below what to call `measure`.
        scale = _LENGTH / model.manipulability.best
        self.constants = _LENGTH * self._least, scale, model.axes, _NEARLY * _LENGTH

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        checks.require_joints("SingularityBarrier", self.joints, len(arm.velocity))
        value, gradient = self._manipulability.relative(arm.tool_jacobian, _LENGTH)
        if value < _NEARLY * _LENGTH:
            gradient = self._way_out(arm, value, gradient)
        gap, rate = value - _LENGTH * self._least, gradient.dot(arm.velocity)
        gaps[0] = (gap, rate, 0.0, *gradient.tolist())

    def _way_out(self, arm: ArmMotion, value: float, gradient: Array) -> Array:
        """μ has a corner at a singularity, so look from beside it. Where several meet it is flat,
        and leaving at the usual rate would take huge joint speeds, so take it to be steeper."""
        if value < _EXACTLY * _LENGTH:
            aside = arm.position + _ASIDE * np.sin(1.0 + np.arange(self.joints))
            gradient = self._manipulability.relative(
                self._model.at_rest(aside).tool_jacobian, _LENGTH
            )[1]
        size = float(np.linalg.norm(gradient))
        return gradient * max(_LEAST_SLOPE * _LENGTH / size, 1.0) if size else gradient
