"""Conditioning of the measured wrench before it drives the admittance."""

import math
from collections.abc import Sequence

from controllers.vectors import require_positive


class ForceFilter:
    """A first-order low-pass at `cutoff` [Hz], then dead bands on force [N] and torque [N·m].

    A dead band shortens the vector by its width, so the output has no jump at its edge.
    """

    def __init__(
        self, cutoff: float = math.inf, dead_band: float = 0.0, torque_dead_band: float = 0.0
    ) -> None:
        require_positive("cutoff", cutoff)
        require_positive("dead bands", dead_band, torque_dead_band, or_zero=True)
        self._rate = 2 * math.pi * cutoff
        self._bands = (dead_band, torque_dead_band)
        self._wrench = [0.0] * 6

    def step(self, wrench: Sequence[float], timestep: float) -> list[float]:
        """The filtered (6,) wrench."""
        share = 1.0 - math.exp(-self._rate * timestep)
        self._wrench = [old + share * (new - old) for old, new in zip(self._wrench, wrench)]
        force, torque = self._wrench[:3], self._wrench[3:]
        return _shorten(force, self._bands[0]) + _shorten(torque, self._bands[1])


def _shorten(vector: list[float], band: float) -> list[float]:
    size = math.hypot(*vector)
    scale = 1.0 - band / size if size > band else 0.0
    return [scale * value for value in vector]
