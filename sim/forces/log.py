"""A force log in SI units, ready to replay."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# A step count times a timestep can miss the first or last stamp by a rounding error [s].
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class ForceLog:
    """Samples of a wrench.

    Attributes:
        times: (N,) strictly increasing [s].
        wrench: (N, 6) force [N] and torque [N·m], zero where the file has no column.
        description: One line on how the file was understood.
        warnings: What the user should know before trusting it.
    """

    times: Floats
    wrench: Floats
    description: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def duration(self) -> float:
        """Time of the last sample [s]."""
        return float(self.times[-1])

    def at(self, time: float) -> tuple[float, ...]:
        """The six components at `time`: linear between samples, zero outside them."""
        after = int(self.times.searchsorted(time, "right"))
        if 0 < after < len(self.times):
            start, end = self.times[after - 1 : after + 1].tolist()
            left, right = self.wrench[after - 1 : after + 1].tolist()
            share = (time - start) / (end - start)
            return tuple([a + share * (b - a) for a, b in zip(left, right)])
        edge = -1 if after else 0
        if abs(time - self.times.item(edge)) <= _SLACK:
            return tuple(self.wrench[edge].tolist())
        return (0.0,) * 6
