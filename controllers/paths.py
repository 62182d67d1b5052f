"""Paths in time, for the tool's desired motion and for moving obstacles."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol, runtime_checkable

from controllers import checks
from controllers.errors import ParameterError
from controllers.vectors import ZERO, Floats, Vec3, add, scaled, subtract, vec3

__all__ = ["Circle", "Hold", "Measured", "Path", "PathPoint", "Waypoints"]


class PathPoint(NamedTuple):
    """World-frame position [m], velocity [m/s] and acceleration [m/s²]."""

    position: Vec3
    velocity: Vec3 = ZERO
    acceleration: Vec3 = ZERO


class Path(Protocol):
    def at(self, time: float) -> PathPoint:
        """The path's state at `time` [s]."""


@runtime_checkable
class Feed(Protocol):
    """A sensor's readings, which come between the controller's steps."""

    def set_time(self, time: float) -> None:
        """Before each step, the controller tells it that step's time [s]."""

    def is_silent(self, time: float) -> bool:
        """Whether its last reading is too old to go on with."""


def feeds_of(motion: object, name: str = "an obstacle") -> dict[str, Feed]:
    return {name: motion} if isinstance(motion, Feed) else {}


class Hold:
    """A `point` (2,) or (3,) [m] that stays where it is."""

    def __init__(self, point: Floats) -> None:
        self._point = PathPoint(vec3(point, "the held point"))

    def at(self, time: float) -> PathPoint:
        return self._point


class Circle:
    """`center` + `radius` · (cos ωt, sin ωt, 0) [m], with ω = `rate` [rad/s]."""

    def __init__(self, center: Floats, radius: float, rate: float) -> None:
        self._center, self._radius, self._rate = (
            vec3(center, "the center"),
            checks.number("radius", radius),
            checks.number("rate", rate),
        )

    def at(self, time: float) -> PathPoint:
        rate, (cx, cy, cz) = self._rate, self._center
        x, y = self._radius * math.cos(rate * time), self._radius * math.sin(rate * time)
        return PathPoint(
            (cx + x, cy + y, cz),
            (-rate * y, rate * x, 0.0),
            (-rate * rate * x, -rate * rate * y, 0.0),
        )


class Waypoints:
    """Straight minimum-jerk moves that rest at each point.

    Args:
        times: (k,) of arrival at each point, increasing [s].
        points: (k, 2) or (k, 3) [m].
        loop: repeat for ever; the last point must equal the first.
    """

    def __init__(self, times: Floats, points: Sequence[Floats], loop: bool = False) -> None:
        self._times = checks.numbers("times", times)
        self._points = [vec3(point, "a waypoint") for point in checks.items("points", points)]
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


class Measured:
    """The motion of an obstacle that a sensor follows. Between updates it keeps its velocity.

    Build the obstacle's shape around the origin, so that its displacement is its position.

    Args:
        position: (2,) or (3,) where it is at first [m].
        timeout: the longest silence of its sensor [s], counted from the first step. After a
            longer one the controller stops the arm.
    """

    def __init__(self, position: Floats = ZERO, timeout: float | None = None) -> None:
        self._point, self._time = PathPoint(vec3(position, "position")), 0.0
        self._timeout = (
            math.inf if timeout is None else checks.positive("timeout", timeout, False, True)
        )
        self._heard = math.inf  # s, when the last update or the first step came
        self._updates: deque[tuple[PathPoint, float]] = deque(maxlen=1)  # from any thread

    def update(self, position: Floats, velocity: Floats = ZERO, age: float = 0.0) -> None:
        """The position [m] and velocity [m/s], as they were `age` [s] before the next step."""
        self._point = point = PathPoint(vec3(position, "position"), vec3(velocity, "velocity"))
        self._updates.append((point, checks.positive("age", age, or_zero=True)))

    def set_time(self, time: float) -> None:
        self._heard = min(self._heard, time)
        if self._updates:
            self._point, age = self._updates.pop()
            self._time, self._heard = time - age, time

    def is_silent(self, time: float) -> bool:
        return time - self._heard > self._timeout

    def at(self, time: float) -> PathPoint:
        (position, velocity, _), until = self._point, self._heard + self._timeout
        moved = add(position, velocity, min(time, until) - self._time)
        return PathPoint(moved, velocity if time <= until else ZERO)
