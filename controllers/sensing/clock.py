"""Places the caller's timestamps on the controller's grid of control cycles."""

import math
from dataclasses import dataclass

from controllers import checks

_TOLERANCE = 0.75  # periods; above a half, so that jitter cannot make the count slip to and fro
_LONG_GAP, _LONG_CYCLES = 0.02, 4  # s and cycles; a gap beyond both is not caught up
_REREADS = 2  # new readings that may come under one timestamp


@dataclass(frozen=True, slots=True)
class Tick:
    """One call of the controller."""

    cycles: int = 1  # since the last call: 0 if it is repeated, and above 1 if some were missed
    lateness: float = 0.0  # s, after the start of its cycle
    long_gap: bool = False
    cause: str = ""  # why the clock cannot be trusted


ON_TIME = Tick()
_STALLED = Tick(
    cause="The timestamp stands still while the readings go on. Give it in double precision, "
    "from a steady clock, or leave it out."
)


class Clock:
    """The first timestamp starts cycle zero. A call without one is the next cycle, on time."""

    def __init__(self, period: float) -> None:
        self._period, self._long = period, max(_LONG_GAP / period, _LONG_CYCLES)
        self._last: float | None = None  # s, the last timestamp
        self._lateness = 0.0  # s, of the last call
        self._reading: object = None
        self._stalls = 0  # new readings since the timestamp last advanced

    def tick(self, time: float | None, reading: object = None) -> Tick:
        """A new `reading` under an old timestamp shows that time has passed all the same."""
        last = self._last
        if time is None:
            self._last = None if last is None else last + self._period
            return ON_TIME
        self._last = time = checks.number("the timestamp", time)
        is_new, self._reading = reading != self._reading, reading
        if last is None:
            return ON_TIME
        if (last - time) / self._period > self._long:  # the clock was set back
            return Tick(long_gap=True)
        if time <= last:
            self._last, self._stalls = last, self._stalls + is_new
            if not is_new or self._stalls <= _REREADS:
                return Tick(0)
            return _STALLED if self._stalls > self._long else ON_TIME
        stalls, self._stalls = self._stalls, 0
        if stalls > _REREADS:  # those cycles have been counted
            return ON_TIME
        elapsed = (time - last + self._lateness) / self._period
        cycles = 1 if abs(elapsed - 1) < _TOLERANCE else max(math.floor(elapsed + 0.5), 0)
        self._lateness = (elapsed - cycles) * self._period
        lateness = self._lateness if abs(self._lateness) > 1e-9 else 0.0
        return Tick(cycles, lateness, cycles > self._long)
