"""Paths in time, for the tool's desired motion and for moving obstacles."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from controllers.errors import ParameterError
from controllers.vectors import ZERO, Floats, Vec3, add, scaled, subtract, vec3

__all__ = ["Circle", "Hold", "Path", "PathPoint", "Waypoints"]


class PathPoint(NamedTuple):
    """World-frame position [m], velocity [m/s] and acceleration [m/s²]."""

    position: Vec3
    velocity: Vec3 = ZERO
    acceleration: Vec3 = ZERO


class Path(Protocol):
    def at(self, time: float) -> PathPoint:
        """The path's state at `time` [s]."""


class Hold:
    """A point that stays where it is."""

    def __init__(self, point: Floats) -> None:
        self._point = PathPoint(vec3(point, "the held point"))

    def at(self, time: float) -> PathPoint:
        return self._point


class Circle:
    """center + radius · (cos ωt, sin ωt, 0), with ω = `rate` [rad/s]."""

    def __init__(self, center: Floats, radius: float, rate: float) -> None:
        self._center, self._radius, self._rate = vec3(center, "the center"), radius, rate

    def at(self, time: float) -> PathPoint:
        rate, (cx, cy, cz) = self._rate, self._center
        x, y = self._radius * math.cos(rate * time), self._radius * math.sin(rate * time)
        return PathPoint(
            (cx + x, cy + y, cz),
            (-rate * y, rate * x, 0.0),
            (-rate * rate * x, -rate * rate * y, 0.0),
        )


class Waypoints:
    """Straight minimum-jerk moves that rest at each point. `loop` repeats them for ever."""

    def __init__(self, times: Floats, points: Sequence[Floats], loop: bool = False) -> None:
        self._times = [float(time) for time in times]
        self._points = [vec3(point, "a waypoint") for point in points]
        self._loop = loop
        if len(self._times) != len(self._points) or len(self._times) < 2:
            raise ParameterError(
                "waypoints need one time for each point, and at least two of them; "
                f"got {len(self._times)} times and {len(self._points)} points"
            )
        if not all(earlier < later for earlier, later in pairwise(self._times)):
            raise ParameterError(f"waypoint times must increase, got {self._times}")
        if loop and self._points[0] != self._points[-1]:
            raise ParameterError("waypoints that loop must end where they start")

    def at(self, time: float) -> PathPoint:
        first, last = self._times[0], self._times[-1]
        if self._loop and time > last:
            time = first + (time - first) % (last - first)
        if not first < time < last:
            return PathPoint(self._points[0 if time <= first else -1])
        leg = bisect_right(self._times, time) - 1
        span = self._times[leg + 1] - self._times[leg]
        s = (time - self._times[leg]) / span
        move = subtract(self._points[leg + 1], self._points[leg])
        return PathPoint(
            add(self._points[leg], move, s**3 * (10 - 15 * s + 6 * s * s)),
            scaled(move, 30 * (s * (1 - s)) ** 2 / span),
            scaled(move, 60 * s * (1 - s) * (1 - 2 * s) / span**2),
        )
