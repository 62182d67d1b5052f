"""Notices that the tool bounces on something hard, where an admittance would hammer for ever."""

import math
from collections.abc import Callable

import numpy as np

from controllers.sensing.measurement import Measurement
from controllers.vectors import ZERO, Array, Vec3, add, dot, norm, scaled, subtract

_ONSET = 1.5  # N in one cycle, against the motion; several times a wrist sensor's noise
_SLOWEST = 0.02  # m/s; a slower touch does not bounce
_HARD = 2e4  # N/m; twice the stiffest grip of a hand
_FELT, _BLOW = 10.0, 50.0  # N: the peaks from which a bounce counts, and from which one is enough
_REVERSAL = 2.2  # times a push, which no change of its direction comes to
_SAME_SIZE = 0.05  # of the peak; a bounce first cancels the push, and changes it by far more
_OVER = 0.15  # of its peak, at which the force of a bounce has ended
_LONGEST, _AGAIN = 0.4, 2.0  # s: the length of a bounce, and the time until the next
_STEADY = 0.1  # s, for which a tool must have moved freely, if it does not fly free afterwards
_SENSOR_LAG = 0.015  # s, by which the force may come after the positions
_LIKELY, _CERTAIN = 0.9, 0.98  # correlations of force and depth
_FLIGHT = 0.1  # of a bounce's depth, which the tool must fly free; a full rebound gives 0.4
_FEWEST = 3  # samples, in a bounce and after it
_SAME_PLACE = 0.005  # m
_LIVELY = 0.7  # of a bounce's peak, which the next must reach to count as hammering

Shift = Callable[[list[float], list[float]], Vec3]
"""How far the tool moves [m] from one pose to another nearby."""


class _Touch:
    """A force that began to rise steeply against the tool's motion, from `base` in that `pose`."""

    def __init__(self, place: Vec3, pose: list[float], base: Vec3, is_sudden: bool) -> None:
        self.is_sudden = is_sudden  # the force was steady before
        self.place, self.pose, self.base, self.normal = place, pose, base, ZERO
        self.samples: list[tuple[float, float, float]] = []  # time [s], depth [m] and force [N]
        self.time = self.peak = self.deepest = 0.0
        self._pressed = self._inside = 0.0  # s, when the force last acted, and the tool was in
        self._resized = 0.0  # N, the most by which the whole force's size has changed

    def add(self, force: Vec3, shift: Vec3, elapsed: float) -> None:
        change = subtract(force, self.base)
        if (size := norm(change)) > self.peak and dot(change, self.normal) >= 0:
            self.peak, self.normal = size, scaled(change, 1 / size)
        self._resized = max(self._resized, abs(norm(force) - norm(self.base)))
        depth, pressed = -dot(self.normal, shift), dot(self.normal, change)
        self.time, self.deepest = self.time + elapsed, max(self.deepest, depth)
        self._pressed = self.time if pressed > _OVER * self.peak else self._pressed
        self._inside = self.time if depth > 0 else self._inside
        self.samples.append((self.time, depth, pressed))

    @property
    def is_a_push(self) -> bool:
        """It is too soft for a surface, or follows the tool out, or lasts."""
        follows = self._pressed > self._inside + 2 * _SENSOR_LAG
        return _HARD * self.deepest > self.peak or follows or self.time > _LONGEST

    @property
    def is_over(self) -> bool:
        """With enough of the flight after it to tell it from a force that swings."""
        flight = self.samples[-_FEWEST:][0][0] > self._pressed
        return flight and self.time > 1.25 * self._pressed

    @property
    def is_a_turn(self) -> bool:
        """The whole force kept its size, as a push does that only changes its direction."""
        return self._resized < _SAME_SIZE * self.peak

    def is_a_blow(self) -> bool:
        """No person's doing: not a push turned round, nor a shove that a late force would explain
        although nobody was pushing the tool that way."""
        pushed = -dot(self.base, self.normal)
        if self.peak < max(_BLOW, _REVERSAL * pushed):
            return False
        return self.agreement(_SENSOR_LAG * (pushed > _ONSET)) > _CERTAIN

    @property
    def flew_free(self) -> bool:
        """Afterwards, where a spring or a force that swings would have pulled."""
        time, depth, force = np.array(self.samples).T
        pressed = time <= self._pressed
        # In the flight's second half, a spring would have pulled with this share of the peak.
        middle = (len(time) + pressed.sum() - 1) // 2
        pull = (depth[middle] - depth[-1]) / max(np.ptp(depth[pressed]), 1e-9)
        return bool(pull >= _FLIGHT and np.ptp(force[middle:]) <= 0.25 * pull * self.peak)

    def agreement(self, lag: float = _SENSOR_LAG) -> float:
        """How well force and depth went together, with the force up to `lag` [s] late."""
        time, depth, force = np.array(self.samples).T
        pressed = time <= self._pressed
        if pressed.sum() < _FEWEST:
            return 0.0
        lags = np.linspace(0, min(lag, self._pressed / 3), 4)
        earlier = (np.interp(time[pressed] - lag, time, depth, np.nan) for lag in lags)
        return max(_correlation(each, force[pressed]) for each in earlier)


class ContactWatch:
    """In a bounce the force rises and falls in step with the depth, and then the tool flies free.

    A person's shove can look like that by chance, and a light touch dies away by itself. So it
    takes one hard and clean bounce, or else two on the same surface.

    Args:
        shift: of the tool.
        servo: the drive holds its position against any force. The blow is then not passed on as a
            load, since making way for it would fling the arm.
    """

    def __init__(self, shift: Shift, servo: bool) -> None:
        self._shift, self._servo = shift, servo
        self._force, self._pose = ZERO, list[float]()
        self._touch: _Touch | None = None
        self._last: _Touch | None = None  # the last bounce
        self._since, self._steady = math.inf, 0.0  # s: since then, and since the force last jumped

    def step(self, measured: Measurement, tool: Vec3, velocity: Vec3, elapsed: float) -> str:
        """The cause for a stop, just as the tool has left the surface; else empty.

        `tool` [m] and its `velocity` [m/s] are those that were last planned.
        """
        load, base, pose = measured.load, self._force, self._pose
        self._force = force = load[0], load[1], load[2]
        self._since += elapsed
        rise, steady = math.dist(force, base), self._steady
        self._steady = steady + elapsed if rise < _ONSET else 0.0
        if not (measured.state_valid and measured.force_valid):
            self._touch, self._pose = None, []
            return ""
        self._pose = measured.position
        if (touch := self._touch) is None:
            if rise < _ONSET or not pose:
                return ""
            approach = -dot(subtract(force, base), velocity) / rise
            if approach < _SLOWEST or rise < _HARD * approach * elapsed:
                return ""
            self._touch = touch = _Touch(tool, pose, base, steady > _STEADY)
        touch.add(force, self._shift(touch.pose, measured.position), elapsed)
        if touch.is_a_push or touch.is_over:
            self._touch = None
            cause = self._judge(touch) if touch.peak > _FELT and not touch.is_a_push else ""
            if cause and not self._servo:
                measured.resumed = True  # or the plan's acceleration would take it back in
            return cause
        (_, _, first), (_, _, pressed) = touch.samples[0], touch.samples[-1]
        measured.pressing = touch.peak > _FELT
        if self._servo and pressed > _BLOW and touch.peak > 1.5 * first:  # not a shove's step
            measured.load = [*add(force, touch.normal, _BLOW - pressed), *load[3:]]
        return ""

    def _judge(self, touch: _Touch) -> str:
        if touch.is_a_turn or touch.agreement() < _LIKELY:
            return ""
        if not (touch.flew_free or (touch.is_sudden and touch.is_a_blow())):
            return ""
        last, since, self._last, self._since = self._last, self._since, touch, 0.0
        again = (
            last is not None
            and since < _AGAIN
            and touch.peak > _LIVELY * last.peak
            and dot(touch.normal, last.normal) > _LIKELY
            and abs(dot(touch.normal, subtract(last.place, touch.place))) < _SAME_PLACE
        )
        if not (again or touch.is_a_blow()):
            return ""
        place = ", ".join(f"{round(value, 2) + 0:.2f}" for value in touch.place)
        return (
            f"The tool struck something hard at ({place}) m, with {touch.peak:.0f} N. Add it to "
            "the obstacles."
        )


def _correlation(depth: Array, force: Array) -> float:
    """Of the samples whose depth is known."""
    known = np.isfinite(depth)
    depth, force = depth[known] - depth[known].mean(), force[known] - force[known].mean()
    return float(depth.dot(force) / max(math.sqrt(depth.dot(depth) * force.dot(force)), 1e-30))
