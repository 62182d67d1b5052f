"""Keeps a tracker from learning anything from an arm that does not move."""

import math
from collections.abc import Sequence
from operator import gt, sub

from controllers.models import Model
from controllers.trackers import Tracker

_STILL = 1e-4  # rad, besides the noise: a few counts of an encoder
_LEARNT = 0.25  # of a torque limit; no friction takes as much to break away
_STRIDE = 4  # cycles between looks at what was learnt, which cost a second pass of the dynamics
_STRAY = 3.0  # times the band of stillness, which a stalled arm's error may come to
_NO_WRENCH = [0.0] * 6


class StallWatch:
    """Against closed brakes the least error winds an estimate up, and the arm leaps when they open.

    So once a tracker has learnt much with no effect, that is undone, and it learns nothing more
    until the arm has moved. An arm that was only being held well then soon does.

    Args:
        tracker: whose `disturbance` is put back, if that is a list.
        noise: the standard deviation of each encoder [rad].
    """

    def __init__(self, tracker: Tracker, joints: int, noise: float) -> None:
        self._tracker, self._band = tracker, _STILL + 8 * noise * math.sqrt(joints)
        self._anchor, self._learnt = [math.inf] * joints, list[float]()
        self._cycles, self._stalled = 0, False

    def restart(self) -> None:
        self._anchor = [math.inf] * len(self._anchor)

    def step(
        self,
        model: Model,
        position: list[float],
        error: list[float],
        correction: list[float],
        strays: bool,
    ) -> bool:
        """After the tracker's step. Gives `strays`, or that a stalled arm was left behind."""
        tracker = self._tracker
        if math.dist(position, self._anchor) > self._band:
            self._anchor, self._learnt = position, list(tracker.disturbance)
            self._cycles, self._stalled = 0, False
            return strays
        self._cycles += 1
        behind = math.hypot(*error) > _STRAY * self._band
        if not self._stalled and (strays or self._cycles % _STRIDE == 0):
            # A limit on the torque's rate stops the learning, but not the rest of the correction.
            effort = [-each for each in correction] if behind else tracker.disturbance
            self._stalled = (strays and self._cycles > _STRIDE) or self._is_much(model, effort)
        if not self._stalled:
            return strays
        tracker.restart()
        if isinstance(tracker.disturbance, list):
            tracker.disturbance[:] = self._learnt
        return strays or behind

    def _is_much(self, model: Model, disturbance: Sequence[float]) -> bool:
        """Whether that takes a far greater torque than what was known when the arm last moved."""
        learnt, rest = list(map(sub, disturbance, self._learnt)), [0.0] * len(self._anchor)
        if not math.hypot(*learnt) > 0.1:  # rad/s², which no arm needs a large torque for
            return False
        torques = (model.torque(self._anchor, rest, each, _NO_WRENCH) for each in (learnt, rest))
        return any(map(gt, map(abs, map(sub, *torques)), _LEARNT * model.torque_limits))
