"""Keeps the arm in poses where its motors can hold the person's push."""

from operator import gt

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
        pick, bounds = both_ways(-model.torque_limits, model.torque_limits)
        super().__init__(law, [law.condition()] * len(bounds), Priority.POSTURE)
        self._model, self._watched = model, (_WATCHED * share * model.torque_limits).tolist()
        self._pick = pick * (_LENGTH / -bounds[:, None])
        self._unloaded = np.zeros((len(bounds), 3 + model.joints))
        self._unloaded[:, 0] = _LENGTH * share

    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        checks.require_joints("LoadBarrier", self._model.joints, len(arm.velocity))
        gaps[:] = self._unloaded
        if any(map(gt, map(abs, arm.coasting_torque.tolist()), self._watched)):
            torque, slope = self._model.static_torque(arm)
            load = np.zeros((len(torque), 3 + len(torque)))
            load[:, 0], load[:, 1], load[:, 3:] = torque, slope.dot(arm.velocity), slope
            gaps += self._pick.dot(load)
