"""From the joints' torques to a push on any link."""

import math
from collections.abc import Callable, Sequence
from itertools import repeat
from operator import mul, sub, truediv

from controllers import checks
from controllers.errors import ParameterError
from controllers.models import Model
from controllers.sensing.force_filter import ForceConditioning, ForceFilter
from controllers.sensing.measurement import Measurement
from controllers.sensing.observer import MomentumObserver, WindupGuard, within
from controllers.sensing.tare import Tare
from controllers.settings import Drive, Noise, Sensing
from controllers.vectors import ABSURD_FORCE, NO_WRENCH, Floats, floats

Split = Callable[[list[float], list[float]], tuple[list[float], list[float]]]
"""For a pose and joint torques: the (6,) wrench on the tool, and the (n,) torques that are left."""

_NOISE_BAND = 4.0  # standard deviations of noise, which widen the dead band
_NO_BAND = 1e-9  # N·m


class JointTorques(ForceConditioning):
    """The motors hold all that comes from outside. What exceeds the tare is the push.

    Args:
        sensing: its kind, "joint_torque" or "observer", and settings.
        model: the arm.
        split: of its torques.
        start: (n,) its first pose.
        drive: how it takes commands.
        noise: of its sensors.
        force_filter: conditions the tool's part of the push.

    Attributes:
        outside: (n,) the torques from outside as last sensed, before the tare [N·m].
    """

    on_joints = True

    def __init__(
        self,
        sensing: Sensing,
        model: Model,
        split: Split,
        start: list[float],
        drive: Drive,
        noise: Noise,
        force_filter: ForceFilter | None,
    ) -> None:
        super().__init__(force_filter)
        self._model, self._split, self._position = model, split, start
        self._rest = self.outside = [0.0] * len(start)
        self._observes, self._noise = sensing.kind == "observer", noise.joint_torque
        self._observer = MomentumObserver(model, drive, sensing.bandwidth)
        self._guard = WindupGuard(model.torque_limits, noise.position)
        self._smooths = bool(self._noise) and not drive.is_servo
        scatter = [self._noise] * len(start)
        if self._observes:
            scatter = self._observer.scatter(start, noise.velocity)
        dead_band, self._mass_error = sensing.errors(len(start))
        band = [max(own + _NOISE_BAND * more, _NO_BAND) for own, more in zip(dead_band, scatter)]
        self._tare = Tare(band, self._mass_error, at_once=self._observes)

    def clean(self, reading: Floats | None) -> tuple[list[float], bool]:
        if reading is None and self._observes:
            return [], True
        values, joints = [] if reading is None else floats(reading), len(self._rest)
        if len(values) != joints:
            raise ParameterError(
                f"with this sensing, step takes a torque for each of the {joints} joints, got "
                f"{'None' if reading is None else len(values)}"
            )
        try:
            valid = math.hypot(*values) < ABSURD_FORCE
        except TypeError:
            raise ParameterError(f"the torques are a flat list of numbers, got {values}") from None
        return (values if valid else self._rest), valid

    def send(self, torque: Sequence[float]) -> None:
        self._observer.send(list(torque))

    def tare(self, reading: Floats | None) -> None:
        if reading is None:
            self._tare.begin()
            return
        outside, weight = checks.numbers("the reading", reading, len(self._rest)), self._weight()
        self._tare.take(list(map(sub, weight, outside)) if self._observes else outside, weight)

    def step(self, measured: Measurement, elapsed: float) -> None:
        if measured.state_valid:
            self._position = measured.position
        weight = self._weight() if self._mass_error or self._observes else self._rest
        untouched, band = self._tare.untouched(weight)
        outside, held = self._outside(measured, untouched)
        self.outside, felt = outside, list(map(sub, outside, untouched))
        share = _beyond(max(map(truediv, map(abs, felt), band)))
        if self._tare.pending:
            share = 0.0
            if measured.state_valid and measured.force_valid:
                refusal = self._tare.step(outside, weight, elapsed)
                measured.cause = measured.cause or refusal
        measured.load, measured.link_load = [0.0] * 6, held
        if share:
            wrench, left = self._split(self._position, felt)
            measured.load = [share * value for value in wrench]
            measured.link_load = [
                whole - share * (push - spare) for whole, push, spare in zip(held, felt, left)
            ]
            # The spare joints move along `left`, so only the errors in that direction count.
            error = sum(map(mul, map(abs, left), band))
            if spare_share := error and _beyond(sum(map(mul, left, left)) / error):
                measured.link_push = [spare_share * value for value in left]
        measured.push = self._filter.step(measured.load, elapsed) if self._filter else measured.load

    def _outside(
        self, measured: Measurement, untouched: list[float]
    ) -> tuple[list[float], list[float]]:
        """The (n,) torques from outside as they are sensed, and as the motors are to hold them."""
        if self._observes:
            estimate = self._observer.step(measured, measured.wrench, untouched)
            return estimate, self._guard.step(self._position, estimate)
        sensed = measured.wrench if measured.force_valid else untouched
        if not self._smooths:
            return sensed, sensed
        # A sensor's noise would throw a light wrist about. Within it, the observer knows better.
        estimate, most = self._observer.step(measured, [], untouched), _NOISE_BAND * self._noise
        return sensed, within(estimate, sensed, repeat(most))

    def _weight(self) -> list[float]:
        return self._model.torque(self._position, self._rest, self._rest, NO_WRENCH)


def _beyond(size: float) -> float:
    """The share that passes of a push of `size` dead bands. From two on it is all, so that a firm
    push keeps its strength and direction."""
    return min(2 - 2 / size, 1.0) if size > 1.0 else 0.0
