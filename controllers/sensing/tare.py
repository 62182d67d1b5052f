"""What the joints report while nobody touches the arm, and how well that is known."""

from operator import mul

import numpy as np

_SETTLING, _DURATION = 0.05, 0.18  # s from its start, between which a tare averages
_PLAUSIBLE = 3.0  # times the stated errors, beyond which a first tare is taken for a push
_USUAL_ERROR, _STEADY = 0.1, 0.02  # of the largest gravity torque: the least error, and drift
_MOST_TRIES = 10
_UNSTEADY = "The joint torques are too unsteady to be tared. Let go of the arm and reset."


class Tare:
    """An offset on each joint, and the share by which the arm is heavier than its model.

    One pose cannot show which links are heavier. So the dead band grows with the change of
    the gravity torque since the tare.

    Args:
        band: (n,) the dead band in the pose of the tare [N·m].
        mass_error: the share by which the model's masses may be wrong.
        at_once: it begins with the first reading, unasked.

    Attributes:
        pending: a tare is being taken.
    """

    def __init__(self, band: list[float], mass_error: float, at_once: bool) -> None:
        self._band, self._mass_error = band, mass_error
        self._offset = self._weight = [0.0] * len(band)
        self._heavier, self._time, self._readings = 0.0, 0.0, list[list[float]]()
        self.pending, self._asked, self._tries = at_once, False, 0

    def begin(self) -> None:
        self._time, self._readings, self._tries = 0.0, [], 0
        self._asked = self.pending = True

    def take(self, reading: list[float], weight: list[float]) -> None:
        """From an untouched arm's (n,) reading, under the (n,) gravity torque `weight` [N·m]."""
        share = -sum(map(mul, reading, weight)) / max(sum(map(mul, weight, weight)), 1e-12)
        self._heavier = min(max(share, -self._mass_error), self._mass_error)
        self._offset, self._weight, self.pending = reading, weight, False

    def step(self, reading: list[float], weight: list[float], elapsed: float) -> str:
        """While it is `pending`. It starts again until the readings are steady. Gives the cause
        for a stop if they stay unsteady, or are more than a model's errors explain."""
        self._time += elapsed
        if self._time > _SETTLING:
            self._readings.append(reading)
        if self._time < _DURATION or len(self._readings) < 2:
            return ""
        readings, self._readings, self._time = np.array(self._readings), [], 0.0
        early, late = (half.mean(axis=0) for half in np.array_split(readings, 2))
        mean, heaviest = readings.mean(axis=0), max(map(abs, weight))
        if (np.abs(late - early) > np.maximum(self._band, _STEADY * max(heaviest, 1.0))).any():
            self._tries += 1
            return _UNSTEADY if self._tries >= _MOST_TRIES else ""
        error = max(self._mass_error, _USUAL_ERROR) * max(heaviest, 1.0)
        if not self._asked and (np.abs(mean) > _PLAUSIBLE * np.add(self._band, error)).any():
            return (
                f"The tare found {np.abs(mean).max():.1f} N·m from outside, which the model's "
                "errors do not explain. Let go of the arm and reset, or add its load to the model."
            )
        self.take(mean.tolist(), weight)
        return ""

    def untouched(self, weight: list[float]) -> tuple[list[float], list[float]]:
        """The (n,) reading to expect under that gravity torque, and its (n,) dead band [N·m]."""
        changes = [now - then for now, then in zip(weight, self._weight)]
        return (
            [offset - self._heavier * change for offset, change in zip(self._offset, changes)],
            [band + self._mass_error * abs(change) for band, change in zip(self._band, changes)],
        )
