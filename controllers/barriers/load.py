"""Keeps the arm in poses where its motors can hold the person's push."""

import numpy as np

from controllers import checks
from controllers.barriers.base import Priority, both_ways
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.law import BarrierLaw
from controllers.models import ArmMotion, UrdfArm
from controllers.vectors import Array

_LENGTH = 0.3  # m; the gap that a whole torque limit counts as, to suit a law in metres
_RELIEF = 1.0  # m/s of that gap, at which an overloaded pose is left
_WATCHED = 0.75  # of the allowed load; below it the costly gradient is not worked out


class LoadBarrier(GapBarrier):
    """|G − Jᵀ f| ≤ `share` · the model's torque limits, for the wrench f as it is now.

    Torque rows alone let a steady push lead the arm to where the person is stronger than the
    motors, and then nothing is left to brake with.

    Args:
        model: the arm, with its torque limits.
        share: of those limits that a steady push may take.
        law: how fast the arm may approach such a pose.
    """

    def __init__(self, model: UrdfArm, share: float = 0.7, law: BarrierLaw | None = None) -> None:
        law, share = law or BarrierLaw(), checks.positive("share", share)
        law = BarrierLaw(law.gains, "distance", law.braking, _RELIEF)
        self.model, self.joints, limits = model, model.joints, model.torque_limits
        self.watched, self.gap_per_torque = _WATCHED * share * limits, _LENGTH / limits
        self.unloaded_gap = _LENGTH * share
        self._pick = both_ways(-limits, limits)[0] * self.gap_per_torque
        super().__init__(law, [law.condition()] * len(self._pick), Priority.POSTURE)

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        checks.require_joints("LoadBarrier", self.joints, len(arm.velocity))
        gaps[:], gaps[:, 0] = 0.0, self.unloaded_gap
        if (np.abs(arm.coasting_torque) > self.watched).any():
            torque, slope = self.model.static_torque(arm)
            gaps[:, 0] += self._pick.dot(torque)
            gaps[:, 3:] = self._pick.dot(slope)
            gaps[:, 1] = gaps[:, 3:].dot(arm.velocity)
