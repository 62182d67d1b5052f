"""Tells a sensor that has frozen from one whose reading is merely steady."""

import math
from collections import deque
from operator import ne

import numpy as np

from controllers.vectors import Array

_KEPT = 16  # readings
_SLOWEST = 0.04  # s between the readings of a sensor that counts as live
_ROUNDING = 1e-7  # in the reading's unit; a simulator's last digits are no noise
_ROUGH = 0.5  # the share of turns in the third difference's sign; white noise has 0.77
_UNLIKELY = 20.0  # −ln of the chance that noise repeats itself so, beyond which it has not


class Repeats:
    """A reading that had noise cannot stay the same to its last digit.

    Attributes:
        silence: for how long the reading has not changed [s].
    """

    def __init__(self) -> None:
        self.silence, self._last = 0.0, list[float]()
        self._readings: deque[tuple[float, list[float]]] = deque(maxlen=_KEPT)
        self._patience: tuple[float, float] | None = None

    def step(self, reading: list[float], elapsed: float) -> float:
        """Gives `silence`."""
        if reading == self._last:
            self.silence += elapsed
        else:
            self._readings.append((self.silence + elapsed, reading))
            self._last, self.silence, self._patience = reading, 0.0, None
        return self.silence

    def is_frozen(self, missed: int = 1) -> bool:
        """Whether at least that many readings are missing, and chance does not explain it."""
        if self._patience is None:
            self._patience = self._judge()
        interval, needed = self._patience
        return self.silence > 0.999 * interval * max(needed, missed)

    def frozen_after(self, index: int) -> float:
        """How long [s] a number must stay the same that, unlike the others, has just done so."""
        if len(self._readings) < _KEPT:
            return math.inf
        values = [reading[index] for _, reading in self._readings][:-1]
        if not all(map(ne, values, values[1:])):
            return math.inf
        longest = max(interval for interval, _ in list(self._readings)[1:])
        return 0.999 * longest * _needed(np.array(values)[:, None])

    def _judge(self) -> tuple[float, float]:
        """The time between readings [s], and how many repeats it takes to be sure."""
        if len(self._readings) == _KEPT:
            intervals, readings = zip(*self._readings)
            lively = sum(map(ne, readings[-1], readings[-2])) > 1  # a single count may flicker
            if lively and max(intervals[1:]) <= _SLOWEST:
                return sum(intervals[1:]) / (_KEPT - 1), _needed(np.array(readings))
        return math.inf, math.inf


def _needed(readings: Array) -> float:
    """The number of repeats after those (k, m) readings that chance does not explain."""
    surprise = _surprise(readings)
    return math.ceil(_UNLIKELY / surprise) if surprise > 1.0 else math.inf


def _surprise(readings: Array) -> float:
    """−ln of the chance that noise like that of the (k, m) readings gives one reading twice."""
    third = np.diff(readings, 3, axis=0)
    noise = np.sqrt(np.mean(third**2, axis=0) / 20)
    live = noise > _ROUNDING
    if not live.any() or np.mean(third[1:, live] * third[:-1, live] < 0) < _ROUGH:
        return 0.0
    # If a sensor counts, its steps differ by whole counts, and so do their changes.
    steps = np.concatenate([np.diff(readings, order, axis=0) for order in (1, 2)])
    gaps = np.diff(np.sort(steps, axis=0), axis=0)
    count = np.where(gaps > 1e-3 * noise, gaps, np.inf).min(axis=0)
    return float(np.log(np.maximum(2 * noise[live] / count[live], 1.0)).sum())
