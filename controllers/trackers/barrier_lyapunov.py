"""A tracker that keeps each error inside a stated tube. docs/method.md gives the proof."""

import math
from collections.abc import Sequence

from controllers import checks
from controllers.trackers.base import paired
from controllers.vectors import Floats

_LARGEST_GAIN = 0.5  # times 1 / (timestep + delay); a sampled loop rings beyond it
_FASTEST = 200.0  # 1/s
_FASTEST_ERROR = 2.0  # times δ: the fastest that an error inside the tube can change while |z| < δ
# As shares of that largest gain:
_QUIET, _SLOPE, _LEARNING = 0.3, 0.25, 0.3


class BarrierLyapunov:
    """a = −λ ė − k z / (1 − z² / δ²) − d̂ on each axis, for z = ė + λ e and δ = λ · tube.

    It is quiet in the middle of the tube and stiff at its edge. d̂ estimates the disturbance.

    Args:
        tube: (n,) the largest error of each axis [rad or m].
        timestep: of control [s].
        delay: the number of timesteps until a command acts; it lowers the gains.
    """

    def __init__(self, tube: Floats, timestep: float = 1e-3, delay: float = 0) -> None:
        self.tube = checks.numbers("tube", tube)
        checks.require_positive("tube", *(self.tube or [0.0]))
        self._timestep = checks.positive("timestep", timestep)
        late = self._timestep * (1 + checks.positive("delay", delay, or_zero=True))
        self.largest_gain = min(_LARGEST_GAIN / late, _FASTEST)  # 1/s
        self.slope = _SLOPE * self.largest_gain  # 1/s, λ
        self.disturbance = [0.0] * len(self.tube)
        self._expected: list[float] = []  # ė, had the estimate been right

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        error, error_rate = paired(error, error_rate, len(self.tube))
        gain, slope, expected = self.largest_gain, self.slope, self._expected
        self._expected, learnt, accelerations = [], [], []
        for axis, (e, rate, tube) in enumerate(zip(error, error_rate, self.tube)):
            # A blow that no tube could take must not ask for an absurd torque.
            if abs(rate) > (most := _FASTEST_ERROR * slope * tube):
                rate = math.copysign(most, rate)
            disturbance = self.disturbance[axis]
            if expected:
                disturbance += _LEARNING * gain * (rate - expected[axis])
            z = rate + slope * e
            room = 1 - (z / (slope * tube)) ** 2
            wanted = -slope * rate - _QUIET * gain * z / (room if room > _QUIET else _QUIET)
            learnt.append(disturbance)
            accelerations.append(wanted - disturbance)
            self._expected.append(rate + self._timestep * wanted)
        self.disturbance = learnt
        return accelerations

    def restart(self) -> None:
        self._expected = []
