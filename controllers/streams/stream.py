"""Whether a source of messages can be relied on."""

from collections import deque
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

_INTERVALS = 15  # that a rate is judged by
_SLOWEST = 1.5  # periods between two states


@dataclass
class Stream:
    """Times are those of arrival [s].

    Attributes:
        name: what messages call it.
        timeout: its longest silence [s].
        needed: before the arm may move. Any other is watched from its first message.
        heard: when the last message came.
        fault: a sentence on what was wrong with that.
    """

    name: str
    timeout: float
    needed: bool = True
    heard: float | None = None
    fault: str = ""

    def hear(self, now: float, fault: str = "") -> None:
        self.heard, self.fault = now, fault and f"{self.name}: {fault}"

    def problem(self, now: float) -> str:
        if self.heard is None:
            return self.fault or f"Nothing has come on {self.name}." * self.needed
        if now - self.heard > self.timeout:
            return self.fault or f"{self.name} has been silent for over {self.timeout:g} s."
        return self.fault


class Streams(NamedTuple):
    joints: Stream
    push: Stream  # the wrench, or the torques from outside
    obstacles: Stream
    people: Stream


class Rate:
    """Judges the joint states' timestamps against the control `period` [s].

    Attributes:
        interval: their median of late [s], once enough have come.
    """

    def __init__(self, period: float) -> None:
        self._period, self._last = period, 0.0
        self._intervals: deque[float] = deque(maxlen=_INTERVALS)
        self.interval: float | None = None

    def add(self, stamp: float) -> None:
        if self._last:
            self._intervals.append(stamp - self._last)
        self._last = stamp
        if len(self._intervals) == _INTERVALS:
            self.interval = median(self._intervals)

    def problem(self, name: str) -> str:
        if self.interval is None:
            return f"Too few states have come on {name} to tell their rate."
        if self.interval <= 0:
            return f"The timestamps on {name} do not advance."
        if self.interval > _SLOWEST * self._period:
            return (
                f"States come on {name} at {1 / self.interval:.3g} Hz, and the drive needs "
                f"{1 / self._period:g} Hz. Use a faster source, a less busy computer, or a longer "
                "drive.period."
            )
        return ""
