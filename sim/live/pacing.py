"""Keeps simulated time in step with the clock on the wall."""

import math
from collections import deque

_MAX_LAG = 0.15  # s of wall time; any more lag is not made up, so the simulation slows
_WINDOW = 1.0  # s of wall time, over which the rate is measured


class Pacer:
    """Says when the next step is due. Times `now` are from a monotonic clock [s].

    Attributes:
        speed: the simulated seconds wanted for each real one; 0 while paused.
        wall_time: spent unpaused [s].
    """

    def __init__(self, timestep: float) -> None:
        self.speed = self.wall_time = 0.0
        self._timestep = timestep
        self._due, self._last, self._dropped_at = 0.0, 0.0, -math.inf
        self._stepped: deque[float] = deque()  # when, within the window

    def set_speed(self, speed: float, now: float) -> None:
        self.speed, self._due, self._last = speed, now, now
        self._stepped.clear()

    def wait(self, now: float) -> float | None:
        """How long until the next step [s]; None while paused."""
        return max(self._due - now, 0.0) if self.speed else None

    def stepped(self, now: float) -> None:
        if self._due < now - _MAX_LAG:
            self._due, self._dropped_at = now - _MAX_LAG, now
        self._due += self._timestep / self.speed
        self.wall_time, self._last = self.wall_time + now - self._last, now
        self._stepped.append(now)
        while now - self._stepped[0] > _WINDOW:
            self._stepped.popleft()

    @property
    def rate(self) -> float:
        """The simulated seconds achieved for each real one, of late."""
        span = self._stepped[-1] - self._stepped[0] if self._stepped else 0.0
        if span < _WINDOW / 4:
            return self.speed
        return min((len(self._stepped) - 1) * self._timestep / span, self.speed)

    @property
    def lagging(self) -> bool:
        """Whether time is being lost; a delay that will be made up does not count."""
        return bool(self.speed) and self._last - self._dropped_at < _WINDOW
