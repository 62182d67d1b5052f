"""What a controller knows of a body part: where it was and when, and how fast it may be."""

import math
from collections.abc import Iterable

import numpy as np

from controllers import checks
from controllers.errors import ParameterError
from controllers.people.body_part import BodyPart, Reading
from controllers.people.regions import REGIONS
from controllers.vectors import Array

# The columns of its row: the ends of its axis [m]; when they were there, and how old the reading
# before got [s]; its speed [m/s] and radius [m]; its region; its rule; and one of the states below.
START, END, TAKEN, STALE, SPEED, RADIUS = 0, 3, 6, 7, 8, 9
FORCE, STIFFNESS, MASS, TRANSIENT, SEPARATES, STATE = range(10, 16)
UNSEEN, SEEN, HOLDING = 0.0, 1.0, 2.0

_JITTER = 0.02  # m, by which two readings may be farther apart than its speed allows
_WINDOW = 0.2  # s, the longest time over which its speed is checked
_WARY = 1.0  # s for which a part that was too fast is assumed to stay so
_FASTEST = 10.0  # m/s; a leap beyond this is the tracker's


class Sighting:
    """The feed of one part.

    Attributes:
        too_fast: whether it has lately moved faster than its `speed`.
    """

    def __init__(self, part: BodyPart) -> None:
        self.part, self.too_fast = part, False
        self._table, self._index = np.zeros((1, STATE + 1)), 0
        self.row[SPEED:STATE] = (
            part.speed,
            part.radius,
            *REGIONS[part.region][:4],
            part.rule == "separation",
        )
        self._reading: Reading | None = None
        self._earlier: list[tuple[float, Reading]] = []  # the window's first reading, and the last
        self._heard = self._wary_until = math.inf
        self._holding: bool | None = None

    @property
    def row(self) -> Array:
        """For the compiled loop. It is no attribute, since a copy of a view is cut loose."""
        return self._table[self._index]

    def move_to(self, table: Array, index: int) -> None:
        """Keep its row in a barrier's table from now on."""
        table[index] = self.row
        self._table, self._index = table, index

    def set_time(self, time: float) -> None:
        reading, holding = self.part.reading, self.part.holding
        if reading is self._reading and holding is self._holding:
            return
        if reading is not self._reading or self._holding in (None, True):
            self._heard = time
        if reading and reading is not self._reading:
            self._take(reading, time)
        self._reading, self._holding = reading, holding
        self.row[STATE] = HOLDING if holding else SEEN if reading else UNSEEN

    def is_silent(self, time: float) -> bool:
        return time - self._heard > self.part.timeout and not self._holding

    def _take(self, reading: Reading, time: float) -> None:
        taken, earlier, row = time - reading.age, self._earlier, self.row
        if time > self._wary_until:
            self.too_fast, self._wary_until, row[SPEED] = False, math.inf, self.part.speed
        for then, old in () if self.part.holding else earlier:
            moved = max(math.dist(old.start, reading.start), math.dist(old.end, reading.end))
            if moved > self.part.speed * abs(taken - then) + _JITTER:
                speed = min(moved / max(abs(taken - then), 1e-6), _FASTEST)
                self.too_fast, self._wary_until = True, time + _WARY
                row[SPEED] = max(row[SPEED], speed)
        # Planning with the age that readings reach keeps the arm from pulsing with them.
        stale = min(time - earlier[-1][0], reading.age + self.part.timeout) if earlier else 0.0
        row[:SPEED] = (*reading.start, *reading.end, taken, stale)
        kept = earlier[:1] if earlier and taken - earlier[0][0] < _WINDOW else []
        self._earlier = [*kept, (taken, reading)]


def sightings_of(people: Iterable[BodyPart], before: Iterable[Sighting]) -> list[Sighting]:
    """One for each part. Those that were followed `before` keep theirs."""
    parts, known = checks.items("people", people), {each.part: each for each in before}
    if not all(isinstance(part, BodyPart) for part in parts):
        raise ParameterError(f"people must be a list of BodyPart, got {people!r}")
    return [known.get(part) or Sighting(part) for part in dict.fromkeys(parts)]
