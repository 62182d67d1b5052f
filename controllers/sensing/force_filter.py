"""Conditioning of the measured wrench before it moves the admittance."""

import math
from collections.abc import Sequence
from operator import sub

from controllers import checks
from controllers.errors import ParameterError
from controllers.sensing.measurement import Measurement
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.vectors import Floats, clean_wrench

_SMOOTHING_RATE = 80.0  # rad/s
_NOISE_BAND = 6.0  # standard deviations


class ForceFilter:
    """A first-order low-pass, and then dead bands.

    A dead band shortens the vector by its width, so the output has no jump at its edge.

    Args:
        cutoff: of the low-pass [Hz].
        dead_band: force that is ignored [N].
        torque_dead_band: torque that is ignored [N·m].
    """

    def __init__(
        self, cutoff: float = math.inf, dead_band: float = 0.0, torque_dead_band: float = 0.0
    ) -> None:
        self._rate = 2 * math.pi * checks.positive("cutoff", cutoff, or_infinite=True)
        bands = dead_band, torque_dead_band
        self._bands = [checks.positive("a dead band", band, True, True) for band in bands]
        self._wrench = [0.0] * 6

    @property
    def lag(self) -> float:
        """The low-pass's time constant [s]."""
        return 1 / self._rate

    def step(self, wrench: Sequence[float], timestep: float) -> list[float]:
        """The filtered (6,) wrench, `timestep` [s] after the last one."""
        share, wrench = 1.0 - math.exp(-self._rate * timestep), clean_wrench(wrench)[0]
        self._wrench = [old + share * (new - old) for old, new in zip(self._wrench, wrench)]
        force, torque = self._wrench[:3], self._wrench[3:]
        return _shorten(force, self._bands[0]) + _shorten(torque, self._bands[1])


def _shorten(vector: list[float], band: float) -> list[float]:
    size = math.hypot(*vector)
    scale = 1.0 - band / size if size > band else 0.0
    return [scale * value for value in vector]


class ForceEstimator:
    """Takes the noise off a force, and never strays from it by more than a few times that noise.

    It follows each axis's value and slope, so a steady rise has no lag. A jump passes at once,
    because the motors must answer it at once.
    """

    def __init__(self, noise: float) -> None:
        self._band = _NOISE_BAND * noise
        self._force, self._slope = [0.0] * 3, [0.0] * 3

    def step(self, wrench: list[float], elapsed: float) -> list[float]:
        pole = math.exp(-_SMOOTHING_RATE * elapsed)  # twice over
        for axis, measured in enumerate(wrench[:3]):
            expected = self._force[axis] + elapsed * self._slope[axis]
            surprise = min(max(measured - expected, -self._band), self._band)
            self._force[axis] = measured - pole * pole * surprise
            self._slope[axis] += (1 - pole) ** 2 / elapsed * surprise
        return self._force + wrench[3:]


class ForceConditioning:
    """From the sensor's reading to the person's push."""

    on_joints = False

    def __init__(
        self,
        force_filter: ForceFilter | None = None,
        noise: float = 0.0,
        sensor: MountedSensor | None = None,
    ) -> None:
        if force_filter is not None:
            checks.require_methods("force_filter", force_filter, "step")
        self._filter, self.mounted = force_filter, sensor
        self._estimator = ForceEstimator(noise) if noise else None

    def clean(self, reading: Floats | None) -> tuple[list[float], bool]:
        """As floats, and whether it is usable. If not, it is zero."""
        if reading is None:
            raise ParameterError('step needs a wrench. With no sensor, use sensing="observer"')
        return clean_wrench(reading)

    def send(self, torque: Sequence[float]) -> None:
        """Take note of the motors' torque that this cycle commands."""

    def tare(self, reading: Floats | None) -> None:
        raise ParameterError("this tares joint torques. For a wrist sensor, use WristSensor.tared")

    def step(self, measured: Measurement, elapsed: float) -> None:
        """Fill in its `push` and `load`, `elapsed` [s] after the last."""
        load, weight = self.mounted.step(measured) if self.mounted else (measured.wrench, None)
        if self._estimator:
            load = self._estimator.step(load, elapsed)
        push = list(map(sub, load, weight)) if weight else load
        measured.push = self._filter.step(push, elapsed) if self._filter else push
        measured.load = load
