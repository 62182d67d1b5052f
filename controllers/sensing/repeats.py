"""Tells a sensor that has frozen from one whose reading is merely steady."""

from collections import deque

import numpy as np

_KEPT = 16  # readings
_SLOWEST = 0.04  # s between the readings of a sensor that counts as live
_ROUNDING = 1e-7  # in the reading's unit; a simulator's last digits are no noise
_ROUGH = 0.45  # the share of turns in the curvature's sign; white noise has 0.73


class Repeats:
    """A reading that had noise cannot stay the same to its last digit.

    Attributes:
        silence: for how long the reading has not changed [s].
    """

    def __init__(self) -> None:
        self.silence, self._last = 0.0, list[float]()
        self._readings: deque[tuple[float, list[float]]] = deque(maxlen=_KEPT)
        self._verdict: tuple[float, float] | None = None

    def step(self, reading: list[float], elapsed: float) -> float:
        """Gives `silence`."""
        if reading == self._last:
            self.silence += elapsed
        else:
            self._readings.append((self.silence + elapsed, reading))
            self._last, self.silence, self._verdict = reading, 0.0, None
        return self.silence

    def noise(self) -> tuple[float, float]:
        """Of the readings before the silence: the share of their numbers that noise changed each
        time, and the time between them [s]."""
        if self._verdict is None:
            self._verdict = 0.0, 0.0
            intervals, readings = map(np.array, zip(*self._readings))
            if len(readings) == _KEPT and intervals.max() <= _SLOWEST:
                curvature = np.diff(readings, 2, axis=0)
                curvature = curvature[:, np.abs(curvature).max(axis=0) > _ROUNDING]
                if curvature.size and np.mean(curvature[1:] * curvature[:-1] < 0) > _ROUGH:
                    self._verdict = float(np.mean(np.diff(readings, axis=0) != 0)), intervals.mean()
        return self._verdict
