"""Estimates the torques from outside by those of the motors, and the motion that came of them."""

import math
from collections import deque
from collections.abc import Iterable

from controllers.errors import ParameterError
from controllers.models import Model
from controllers.sensing.measurement import Measurement
from controllers.settings import Drive
from controllers.vectors import NO_WRENCH, Floats, floats

_STILL = 1e-4  # rad, besides the noise: a few counts of an encoder
_UNMOVED_SHARE = 0.05  # of a torque limit; any arm that is free moves under as much


class MomentumObserver:
    """The momentum that the arm gained in a cycle, less what its motors and weight gave it, is
    the impulse from outside. Two poles at twice the `bandwidth` smooth that, so that the estimate
    is 1 / `bandwidth` late, like the usual observer's, and has a third of its noise.

    Args:
        model: the arm, with its inertias.
        drive: how the arm takes commands.
        bandwidth: [rad/s].
    """

    def __init__(self, model: Model, drive: Drive, bandwidth: float) -> None:
        self._model, self._drive, self._rate = model, drive, 2 * bandwidth
        self._whole = math.floor(drive.delay_periods)
        self._sent: deque[list[float]] = deque(maxlen=self._whole + 2)  # the newest last
        self._last: tuple[list[float], list[float], list[float], float] | None = None
        self._rough = self._smooth = list[float]()

    def scatter(self, position: list[float], noise: float) -> list[float]:
        """(n,) the estimate's standard deviation [N·m], for that of the speeds [rad/s]."""
        rest, gain = [0.0] * len(position), math.sqrt(self._drive.period * self._rate**3 / 4)
        weight, columns = self._model.torque(position, rest, rest, NO_WRENCH), []
        for joint in range(len(position)):
            unit = [float(joint == each) for each in range(len(position))]
            tracked = self._model.observe(position, unit, 0.0)[1]
            torque = self._model.torque(position, rest, tracked, NO_WRENCH)
            columns.append([total - own for total, own in zip(torque, weight)])
        return [gain * noise * math.hypot(*row) for row in zip(*columns)]

    def send(self, torque: list[float]) -> None:
        """Note one cycle's command. The first also stands for those before it."""
        self._sent.extend([torque] * (1 if self._sent else self._whole + 2))

    def step(
        self, measured: Measurement, motors: list[float], untouched: list[float]
    ) -> list[float]:
        """(n,) [N·m], for the `motors`' torques, or if that is empty for those commanded. It starts
        from what an `untouched` arm gives, and tends to that while a reading is missing."""
        tick, last, outside = measured.tick, self._last, untouched
        motors = motors or self._commanded(tick.cycles)
        self._last, elapsed = None, tick.cycles * self._drive.period
        if measured.state_valid:
            position, velocity = measured.position, measured.velocity
            tracked = list(self._model.observe(position, velocity, 0.0)[1])
            self._last = position, velocity, tracked, tick.lateness
            if last and motors and measured.force_valid and not (tick.long_gap or measured.moved):
                time = elapsed + tick.lateness - last[3]
                acceleration = [(now - before) / time for now, before in zip(tracked, last[2])]
                middle = blend(last[0], position, 0.5), blend(last[1], velocity, 0.5)
                needed = self._model.torque(*middle, acceleration, NO_WRENCH)
                outside = [total - motor for total, motor in zip(needed, motors)]
        share = 1 - 1 / (1 + self._rate * elapsed)  # implicit Euler, which keeps the lag exact
        self._rough = blend(self._rough or untouched, outside, share)
        self._smooth = blend(self._smooth or untouched, self._rough, share)
        return self._smooth

    def _commanded(self, cycles: int) -> list[float]:
        """The mean torque since the last reading; empty before the first command."""
        if self._drive.is_servo:
            raise ParameterError(
                'with a position or velocity drive, sensing="observer" needs the motors\' measured '
                "torques, as none are commanded"
            )
        sent, mean = self._sent, list[float]()
        for cycle in range(min(cycles, 100) if sent else 0):
            if cycle:  # a missed cycle holds the command
                sent.append(sent[-1])
            acted = blend(sent[1], sent[0], self._drive.delay_periods - self._whole)
            mean = blend(mean, acted, 1 / (cycle + 1)) if mean else acted
        return mean


class WindupGuard:
    """Closed brakes answer any torque, which an observer takes for a push and the motors then add
    to. So what they hold changes only a little until the arm has moved, as a pushed one soon does.

    Args:
        limits: (n,) of the motors [N·m].
        noise: the standard deviation of each encoder [rad].
    """

    def __init__(self, limits: Floats, noise: float) -> None:
        self._reach = [_UNMOVED_SHARE * limit for limit in floats(limits)]
        self._band = _STILL + 8 * noise * math.sqrt(len(limits))
        self._anchor, self._then = [math.inf] * len(limits), list[float]()

    def step(self, position: list[float], estimate: list[float]) -> list[float]:
        if math.dist(position, self._anchor) > self._band:
            self._anchor, self._then = position, estimate
            return estimate
        return within(estimate, self._then, self._reach)


def within(values: list[float], centers: list[float], reaches: Iterable[float]) -> list[float]:
    return [min(max(v, c - reach), c + reach) for v, c, reach in zip(values, centers, reaches)]


def blend(first: list[float], second: list[float], share: float) -> list[float]:
    return [old + share * (new - old) for old, new in zip(first, second)]
