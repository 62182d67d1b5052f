"""Notices a force sensor that has frozen, and carries the motors' load over its gaps."""

import math
from collections.abc import Sequence
from itertools import zip_longest

from controllers.sensing.measurement import Measurement
from controllers.sensing.repeats import Repeats

_PATIENCE, _MISSED_READINGS = 0.06, 5  # s and readings
_FADE = 1.0  # s, a time constant that any tracker can follow
_LEARNT = 0.02  # s of a gap, after which the tracker has taken over what the load lacked
_FADED = 1e-3  # N and N·m


class ForceWatch:
    """A lost reading does not mean that the person has let go. A load that jumped to zero would
    jolt a torque drive, so the last one fades out, and after a gap the new one fades in.

    Attributes:
        enabled: false takes any steady reading for a steady force, as a simulator's is.
    """

    def __init__(self) -> None:
        self.enabled, self._readings = True, Repeats()
        self._last: tuple[Sequence[float], Sequence[float]] = (), ()  # load and link load
        self._offsets: list[list[float]] = []  # that are added to those two
        self._gap = 0.0  # s for which there has been no reading

    def check(self, measured: Measurement, elapsed: float) -> None:
        """Before the reading is conditioned. Zeros may be a dead band's, and move nothing."""
        if not self.enabled or self._readings.step(measured.wrench, elapsed) <= _PATIENCE:
            return
        if any(measured.wrench) and self._readings.is_frozen(_MISSED_READINGS):
            measured.wrench, measured.force_valid = [0.0] * len(measured.wrench), False
            if not measured.tick.is_old:  # or else all readings have
                measured.cause = measured.cause or "The force sensor's reading has frozen."

    def bridge(self, measured: Measurement, elapsed: float) -> None:
        """After it is conditioned."""
        loads = measured.load, measured.link_load
        if measured.force_valid and not (self._gap or self._offsets):
            self._last = loads
            return
        if not measured.force_valid or self._gap > _LEARNT:
            self._offsets = [_mixed(last, now, -1.0) for last, now in zip(self._last, loads)]
            self._offsets = self._offsets if self._last[0] else []
        elif self._gap:
            self._offsets = []
        self._gap = 0.0 if measured.force_valid else self._gap + elapsed
        if self._offsets:
            share = math.exp(-elapsed / _FADE)
            self._offsets = [[share * value for value in each] for each in self._offsets]
            measured.load, measured.link_load = map(_mixed, loads, self._offsets)
            if math.hypot(*self._offsets[0], *self._offsets[1]) < _FADED:
                self._offsets = []
        self._last = measured.load, measured.link_load


def _mixed(first: Sequence[float], second: Sequence[float], share: float = 1.0) -> list[float]:
    return [one + share * other for one, other in zip_longest(first, second, fillvalue=0.0)]
