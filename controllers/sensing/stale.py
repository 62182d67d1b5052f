"""Finds the joints whose reading stands still although they move."""

from itertools import compress, count
from operator import eq

from controllers.sensing.repeats import Repeats
from controllers.settings import Noise

_COARSEST = 0.01, 0.05  # rad and rad/s: the counts of an encoder, until it shows finer ones
_ROUNDING = 1e-10  # rad or rad/s
_COUNTS = 2.5  # that a joint must have moved by, for its reading to be overdue
_MOVING, _OVERDUE = 0.1, 0.001  # rad/s and rad, beyond any bias or lag of a speed that changes
_HARDEST_STOP = 50.0  # rad/s²
_STRIDE = 32  # cycles between looks at the size of a count

State = tuple[list[float], list[float]]


class StaleWatch:
    """An encoder that counts repeats itself at rest, and between counts. So the size of each
    one's count is learnt, and a reading is stale only if its speed says that a change is overdue,
    or if its noise has ceased.

    Args:
        joints: their number.
        period: of control [s].
        noise: of the encoders.
    """

    def __init__(self, joints: int, period: float, noise: Noise) -> None:
        self._period, self._scatter = period, 8 * noise.position
        self._counts = [[size] * joints for size in _COARSEST]
        self._last: State = [], []
        self._overdue: list[float] = []  # rad, that each joint has moved since its reading changed
        self._rates: list[float] = []  # rad/s, of each when that was
        self._repeats, self._cycles = Repeats(), 0
        self._quiet: dict[int, float] = {}  # s, for which each joint that repeats itself still may

    def step(self, position: list[float], velocity: list[float], elapsed: float) -> list[bool]:
        """Which joints are stale; empty if none is. `velocity` is empty if the drive gives none."""
        last, self._last = self._last, (position, velocity)
        silence = self._repeats.step(position, elapsed)
        repeated = any(map(eq, position, last[0]))
        self._cycles += 1
        if (repeated or self._cycles % _STRIDE == 2) and last[0] and not silence:
            self._learn_counts(last)
        if not velocity:
            self._note_rates(position, last[0], elapsed)
        if not repeated:
            self._overdue, self._quiet = [], {}
            return []
        if silence and self._repeats.is_frozen():
            return [True] * len(position)
        overdue = self._overdue_joints(last, elapsed)
        if not self._scatter:  # an exact simulator's joint may chatter, and then stick
            return overdue
        quiet = [] if silence else self._quiet_joints(last[0], elapsed)
        return overdue or quiet

    def _quiet_joints(self, before: list[float], elapsed: float) -> list[bool]:
        """Those that have lost their noise, which shows even where no speed does."""
        quiet, same = self._quiet, list(map(eq, self._last[0], before))
        self._quiet = quiet = {
            joint: (quiet[joint] if joint in quiet else self._repeats.frozen_after(joint)) - elapsed
            for joint in compress(count(), same)
        }
        if min(quiet.values()) > 0:
            return []
        return [quiet.get(joint, 1.0) <= 0 for joint in range(len(same))]

    def _learn_counts(self, last: State) -> None:
        for counts, now, before in zip(self._counts, self._last, last):
            for joint, (new, old) in enumerate(zip(now, before)):
                if _ROUNDING < abs(new - old) < counts[joint]:
                    counts[joint] = abs(new - old)

    def _note_rates(self, position: list[float], before: list[float], elapsed: float) -> None:
        steps = zip(position, before, self._rates or [0.0] * len(before))
        self._rates = [(now - last) / elapsed or rate for now, last, rate in steps]

    def _overdue_joints(self, last: State, elapsed: float) -> list[bool]:
        position, velocity = self._last
        if velocity and not any(velocity):  # as with encoders that count, at rest
            self._overdue = []
            return []
        overdue = self._overdue = self._overdue or [0.0] * len(position)
        stale = [False] * len(position)
        for joint, (now, before) in enumerate(zip(position, last[0])):
            speed, slack = self._least_speed(joint, last[1]) if now == before else (0.0, 0.0)
            overdue[joint] = overdue[joint] + speed * elapsed if speed > 0 else 0.0
            stale[joint] = overdue[joint] > _COUNTS * self._counts[0][joint] + slack
        return stale if any(stale) else []

    def _least_speed(self, joint: int, before: list[float]) -> tuple[float, float]:
        """At which the joint surely moves [rad/s], and a further angle to allow it [rad]."""
        if not (velocity := self._last[1]):
            doubt = (_COUNTS * self._counts[0][joint] + self._scatter) / self._period
            return abs(self._rates[joint]) - doubt - _HARDEST_STOP * self._period, 0.0
        speed = abs(velocity[joint])
        if before and velocity[joint] == before[joint]:
            return speed - 1.5 * self._counts[1][joint], 0.0
        return speed * (speed > _MOVING), _OVERDUE + self._scatter
