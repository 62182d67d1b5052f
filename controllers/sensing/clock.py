"""Places the caller's timestamps on the controller's grid of control cycles."""

import math
from dataclasses import dataclass

from controllers import checks

_TOLERANCE = 0.75  # periods; above a half, so that jitter cannot make the count slip to and fro
_LONG_GAP, _LONG_CYCLES = 0.02, 4  # s and cycles; a gap beyond both is not caught up
_ROUNDING = 1e-9  # s
_REREADS = 2  # new readings that may come under one timestamp
_LEAST_HELD = 10  # cycles' worth of calls, for which one reading may be handed in again


@dataclass(frozen=True, slots=True)
class Tick:
    """One call of the controller."""

    cycles: int = 1  # since the last call: 0 if it is repeated, and above 1 if some were missed
    lateness: float = 0.0  # s, after the start of its cycle
    long_gap: bool = False
    cause: str = ""  # why the clock cannot be trusted
    is_old: bool = False  # the readings and their timestamp are those of long ago


ON_TIME = Tick()
_REPEATED, _OLD = Tick(0), Tick(is_old=True)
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
        self._repeats = self._counted = 0  # calls with nothing new since then, and cycles of them
        self._pace, self._advances = 1.0, 0  # the calls to a cycle, of a loop that polls

    def tick(self, time: float | None, reading: object = None) -> Tick:
        """A new `reading` under an old timestamp shows that time has passed all the same."""
        last = self._last
        if time is None:
            self._last = None if last is None else last + self._period
            return ON_TIME
        if type(time) is not float or not math.isfinite(time):
            time = checks.number("the timestamp", time)
        self._last, before, self._reading = time, self._reading, reading
        if last is None:
            return ON_TIME
        if time <= last:
            if (last - time) / self._period > self._long:  # the clock was set back
                return Tick(long_gap=True)
            self._last = last
            return self._stall() if reading != before else self._repeat()
        self._advances += 1
        if self._repeats or self._stalls or self._pace > 1.0:
            stalls, counted = self._stalls, self._counted
            if not counted:
                self._pace = max(self._repeats + 1, 0.9 * self._pace)
            self._stalls = self._repeats = self._counted = 0
            if stalls > _REREADS:  # those cycles have been counted
                return ON_TIME
            if counted:
                return Tick(max(round((time - last) / self._period) - counted, 1), long_gap=True)
        elapsed = (time - last + self._lateness) / self._period
        cycles = 1 if abs(elapsed - 1) < _TOLERANCE else max(math.floor(elapsed + 0.5), 0)
        self._lateness = lateness = (elapsed - cycles) * self._period
        if abs(lateness) <= _ROUNDING:
            return ON_TIME if cycles == 1 else Tick(cycles, 0.0, cycles > self._long)
        return Tick(cycles, lateness, cycles > self._long)

    def _stall(self) -> Tick:
        self._stalls += 1
        if self._stalls <= _REREADS:
            return _REPEATED
        if self._stalls == _REREADS + 1:  # those were cycles after all
            return Tick(self._stalls)
        return _STALLED if self._stalls > self._long else ON_TIME

    def _repeat(self) -> Tick:
        """One command must not be held for ever, so time is told by the loop's usual pace."""
        self._repeats += 1
        overdue = self._repeats / self._pace - max(self._long, _LEAST_HELD)
        if overdue <= self._counted or self._advances < 2:  # the first cycle may be cut short
            return _REPEATED
        self._counted += 1
        return _OLD
