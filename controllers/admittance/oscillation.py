"""Oscillation of the loop that a hand closes around the admittance: noticed, and predicted."""

import math
from collections.abc import Sequence
from operator import mul, sub
from typing import NamedTuple

import numpy as np

from controllers import checks
from controllers.admittance.gains import Admittance
from controllers.sensing.force_filter import ForceFilter
from controllers.settings import Drive

_INTERVAL = 0.004  # s between samples, which resolves 25 Hz and keeps most steps free
_TREND_RATE = 4.0  # rad/s; slower changes of the velocity are guiding
_TURN = 3e-4  # m/s, by which the velocity must come back for a turn to count
_SHORTEST, _LONGEST = 0.015, 0.8  # s, of a half cycle
_DELIBERATE = 0.3  # s; a person can shake the tool with half cycles as long as this
_ABOVE_RESONANCE = 1.15  # a hand's spring can only raise the admittance's own frequency
_UNEVEN = 1.3  # the largest ratio between the lengths of two half cycles in a row
_SLOWING = 1.6  # likewise if the swing grows by more, as the arm's limits then slow it
_JUMP = 4.0  # the largest ratio between their swings
_ROUGH = 3.0  # the force may travel this many times its swing; noise travels farther
_QUICK = 0.4  # s; shorter half cycles are judged more leniently, as few people make them
_ENOUGH = 12  # samples of a half cycle, to judge it by
_FAINT = 0.1  # N, the least swing that is followed
_BEGUN = 4  # half cycles in a row, after which ringing that dies away has shrunk
_SUSTAINED = 10  # half cycles in a row, for a report
_FELT = 5.0  # N, the least swing that is reported


class Swing(NamedTuple):
    """One half cycle of the force and the motion along an axis."""

    size: float  # N, from peak to peak
    duration: float  # s
    growth: float  # its size over that of the one before
    streak: int  # how many up to this one were like the one before; an odd one takes two off
    impedance: float  # N·s/m, the swing of the force over that of the velocity


class _Axis:
    """Cuts the motion into half cycles at the turns of its velocity, and compares each with the
    last. In an oscillation the force is high in one and low in the next, at an even pace."""

    def __init__(self) -> None:
        self.reported = 0.0  # N
        self._trend, self._extreme, self._sign = 0.0, 0.0, 1.0  # of the velocity
        self._forces: list[float] = []  # since the last turn
        self._before: list[float] = []  # in the half cycle before
        self._places: list[float] = []  # m, the positions that go with both of those
        self._place = 0.0
        self._elapsed, self._swing = 0.0, Swing(0.0, 0.0, 0.0, 0, 0.0)
        self._unconfirmed = 0.0  # s, since a swing last bore out the report
        self._beat = self._first_size = self._last_extreme = 0.0

    def step(self, force: float, velocity: float, elapsed: float) -> bool:
        """Whether the velocity has turned."""
        self._trend += (velocity - self._trend) * elapsed / (elapsed + 1 / _TREND_RATE)
        self._elapsed += elapsed
        self._place += velocity * elapsed
        if self._elapsed <= _LONGEST:
            self._forces.append(force)
            self._places.append(self._place)
        if self.reported:
            self._unconfirmed += elapsed
            self.reported *= self._unconfirmed <= max(_DELIBERATE, 1.5 * self._swing.duration)
        beyond = self._sign * (velocity - self._trend - self._extreme)
        if beyond > 0.0:
            self._extreme = velocity - self._trend
        return beyond < -_TURN

    def is_lasting(self) -> bool:
        """Whether a streak is going on, at about the size with which it began."""
        size, duration, _, streak, _ = self._swing
        return streak >= _BEGUN and size > 0.7 * self._first_size and self._elapsed <= 2 * duration

    def turn(self, longest: float, lasting_elsewhere: bool) -> Swing:
        """Close the half cycle, which counts if it was no longer than `longest` [s]."""
        travel = _travel(self._forces) if self._elapsed <= longest else math.inf
        if (stride := len(self._forces) // _ENOUGH) > 1:  # this bounds the time that a step takes
            self._forces, kept = self._forces[::stride], len(self._before)
            self._places[kept:] = self._places[kept::stride]
        forces, before, duration, last = self._forces, self._before, self._elapsed, self._swing
        beat = size = 0.0
        if _SHORTEST < duration <= longest and before:
            # For a sine that drives a mass, this is its swing. Noise and ramps hardly add to it.
            beat = self._sign * math.pi / 2 * (_mean(forces) - _mean(before))
        if beat > _FAINT and travel < _ROUGH * beat and not self._is_driven(beat):
            size = max(*forces, *before) - min(*forces, *before)
        growth = beat / self._beat if size and last.size and self._beat > _FAINT else 0.0
        slowest = (_SLOWING if growth > _SLOWING else _UNEVEN) * last.duration + _INTERVAL
        even = (last.duration - _INTERVAL) / _UNEVEN <= duration <= slowest
        if even and 1 / _JUMP < growth < _JUMP:
            streak = last.streak + 1
        elif duration <= longest and (spread := self._spring_swing()):
            size, streak = spread, last.streak + 1
        else:
            streak = max(min(last.streak, _SUSTAINED) - 2, 0) if duration < _QUICK else 0
        impedance = beat / max(abs(self._extreme - self._last_extreme), _TURN)
        self._swing = Swing(size, duration, growth, streak, impedance)
        if streak <= 1:
            self._first_size = size
        if not 0 < streak < last.streak:
            self._report(self._swing, lasting_elsewhere or self.is_lasting())
        del self._places[: len(before)]
        self._forces, self._before, self._elapsed, self._beat = [], forces, 0.0, beat
        self._sign, self._last_extreme = -self._sign, self._extreme
        self._extreme += self._sign * _TURN
        return self._swing

    def _spring_swing(self) -> float:
        """The force's swing over the last cycle [N] if it fell in step with the position, or 0.

        Walls and limits break the pace of a violent oscillation, but the hand stays a spring.
        """
        forces = self._before + self._forces
        if len(forces) < 8 or (spread := max(forces) - min(forces)) < _FELT:
            return 0.0
        agreement = -sum(map(mul, _standardised(forces), _standardised(self._places)))
        return spread * (agreement > (0.88 if self._elapsed < _QUICK else 0.99))

    def _is_driven(self, beat: float) -> bool:
        """Whether a slow swing is the person's doing: the force then rises with the velocity and
        so does work, which a spring's cannot. Taking out the trend adds a known phase to that."""
        if self._elapsed < _DELIBERATE:
            return False
        middle = len(self._forces) // 2 or 1
        rise = _mean(self._forces[-middle:]) - _mean(self._forces[:middle])
        return self._sign * math.pi / 2 * rise / beat > _TREND_RATE * self._elapsed / math.pi + 0.1

    def _report(self, swing: Swing, lasting: bool) -> None:
        """Ringing that dies away is not reported, unless it has only passed to another axis. A few
        odd half cycles end no report."""
        sustained = swing.streak >= _SUSTAINED and lasting
        if (sustained or (self.reported and swing.streak)) and swing.size > _FELT:
            self.reported, self._unconfirmed = swing.size, 0.0


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)


def _standardised(values: list[float]) -> list[float]:
    """With a mean of 0 and a length of 1, so that the product of two is their correlation."""
    mean = _mean(values)
    length = math.dist(values, [mean] * len(values)) or math.inf
    return [(value - mean) / length for value in values]


def _travel(values: list[float]) -> float:
    return sum(map(abs, map(sub, values[1:], values)))


class OscillationDetector:
    """Watches the force and the motion along each world axis for a swing that keeps its pace.

    Args:
        period: of control [s].

    Attributes:
        size: the largest sustained swing of the force along an axis, from peak to peak [N], or 0.
    """

    def __init__(self, period: float) -> None:
        self.size, self._period = 0.0, period
        self._stride, self._cycles = max(round(_INTERVAL / period), 1), 0
        self._axes = _Axis(), _Axis(), _Axis()

    def step(
        self, force: Sequence[float], velocity: Sequence[float], gains: Admittance, cycles: int = 1
    ) -> Swing | None:
        """The largest swing that has just ended and is part of a streak, if there is one.

        Args:
            force: (3,) or longer, on the tool [N].
            velocity: (3,) of the tool [m/s].
            gains: the admittance in use.
            cycles: control periods since the last call.
        """
        self._cycles += cycles
        if self._cycles < self._stride:
            return None
        elapsed, self._cycles, found = self._cycles * self._period, 0, None
        for index, axis in enumerate(self._axes):
            if axis.step(force[index], velocity[index], elapsed):
                rate = _ABOVE_RESONANCE * math.sqrt(gains.stiffness[index] / gains.mass[index])
                elsewhere = any(other.is_lasting() for other in self._axes if other is not axis)
                swing = axis.turn(math.pi / max(rate, math.pi / _LONGEST), elsewhere)
                if swing.streak and (found is None or swing.size > found.size):
                    found = swing
        x, y, z = self._axes
        self.size = max(x.reported, y.reported, z.reported)
        return found


def stiffest_grip(
    admittance: Admittance,
    drive: Drive | None = None,
    force_filter: ForceFilter | None = None,
    *,
    grip_damping: float = 0.0,
    lag_error: float = 0.0,
) -> float:
    """The stiffness [N/m] above which a hand makes these fixed gains oscillate.

    It is an estimate for small motions, and takes the arm to follow its reference exactly but
    late. It is infinite if no axis yields.

    Args:
        admittance: the gains; its weakest axis decides.
        drive: for its period, dead time and lag; by default torques at 1 kHz.
        force_filter: for its low-pass.
        grip_damping: the hand's own damping [N·s/m]. Zero is the cautious choice.
        lag_error: the share by which the servo's true lag exceeds the drive's.
    """
    drive = drive or Drive()
    damping = checks.positive("grip_damping", grip_damping, or_zero=True)
    true_lag = drive.lag * (1 + checks.number("lag_error", lag_error))
    s = 1j * np.geomspace(1e-2, math.pi / drive.period, 4000)
    late = np.exp(s * (drive.delay + drive.period / 2)) * (1 + s * true_lag) / (1 + s * drive.lag)
    if force_filter:
        late *= 1 + s * force_filter.lag
    limits = [math.inf]
    for axis, m, b, k in zip("xyz", admittance.mass, admittance.damping, admittance.stiffness):
        if axis in admittance.axes:
            # The stiffness that puts a pole at s. The first that is real is the edge of stability.
            needed = -(m * s * s + b * s + k) * late - damping * s
            edge = int(np.argmax(needed.imag >= 0)) if needed.imag.max() >= 0 else -1
            limits.append(max(float(needed.real[edge]), 0.0))
    return min(limits)
