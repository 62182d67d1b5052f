"""Checks the joint readings against those before them."""

import math
from collections.abc import Callable, Sequence
from operator import add, eq, sub

from controllers.sensing.clock import Tick
from controllers.sensing.measurement import ABSURD_STATE, Measurement
from controllers.sensing.repeats import Repeats
from controllers.settings import Noise

_NEAR = 0.002  # rad, by which a first reading may miss the start
_JUMP, _SUDDEN = 0.02, 10.0  # rad and rad/s, which a cycle may add to what the speeds explain
_MOVING, _OVERDUE = 0.1, 0.001  # rad/s and rad: such a joint's reading changes within that angle
_PATIENCE, _PATIENT_CYCLES = 0.02, 4  # s and cycles, for readings that are stale or have jumped
_DROPOUT = 0.2  # s, for readings that are not finite
_SPEED_NOISE = 0.01  # rad/s, down to which a speed that is derived from positions is smoothed


class Encoders:
    """Unwraps angles, and notices readings that jump, freeze or stay away.

    Args:
        names: of the joints.
        period: of control [s].
        noise: of the encoders.
        offset: how far joint positions are from the reference's [rad or m].
    """

    def __init__(
        self,
        names: Sequence[str],
        period: float,
        noise: Noise,
        offset: Callable[[list[float]], float],
    ) -> None:
        self._names, self._period, self._offset = names, period, offset
        self._scatter = 8 * noise.position  # rad
        self._near = _NEAR + self._scatter + noise.position_bias
        self._jump = _JUMP + self._scatter * math.sqrt(len(names))
        self._patience = max(_PATIENCE, _PATIENT_CYCLES * period)
        self._smoothing = noise.position / _SPEED_NOISE  # s
        self._lateness = 0.0  # s, of the last reading in its cycle
        self._position: list[float] = []  # the last that was believed
        self._velocity: list[float] = []
        self._turns: list[float] = []  # rad, that the driver has wrapped away
        self._overdue: list[float] = []  # rad, that each joint has moved since its reading changed
        self._repeats, self._blind, self._cause = Repeats(), 0.0, ""

    def reset(self) -> None:
        """Trust them again, until they fail again."""
        self._cause = ""

    def check(self, measured: Measurement, timed: bool) -> None:
        """Marks a state that cannot be used as not valid. `timed` says that pauses would show."""
        elapsed = measured.tick.cycles * self._period
        problem = self._problem(measured, elapsed, timed)
        if problem is None and not (self._blind or self._cause):
            return
        if problem:
            self._blind += elapsed
            if self._blind > problem[0]:
                self._cause = self._cause or problem[1]
        else:
            measured.resumed, self._blind = self._blind > self._patience, 0.0
        if problem or self._cause:
            measured.state_valid, measured.cause = False, self._cause

    def _problem(
        self, measured: Measurement, elapsed: float, timed: bool
    ) -> tuple[float, str] | None:
        """For how long [s] what is wrong with this reading may go on, and a sentence on it."""
        if not measured.state_valid:
            states = zip(measured.position, measured.velocity)
            joints = self._named([not math.hypot(*state) < ABSURD_STATE for state in states])
            return _DROPOUT, (
                f"The readings of {joints} are not finite. If the drive gives no velocities, pass "
                "None for them."
            )
        if self._turns:
            measured.position = list(map(add, measured.position, self._turns))
        if self._position and not measured.has_velocity:
            measured.velocity = self._velocity  # until the new position is believed
        if not self._position:
            measured.moved = self._offset(measured.position) > self._near
        elif math.dist(measured.position, self._position) > self._jump and (
            jumped := self._jumped(measured, elapsed + self._blind, timed)
        ):
            measured.fault = True
            return self._patience, f"The reading of {jumped} jumped. Check its encoder."
        if not measured.has_velocity:
            self._differentiate(measured, elapsed)
        position, before, rates = measured.position, self._position, self._velocity
        self._position, self._velocity = position, measured.velocity
        silence = self._repeats.step(position, elapsed)
        if not any(map(eq, position, before)):
            self._overdue = []
        elif frozen := self._frozen(position, before, rates, elapsed, silence):
            return self._patience, f"The reading of {frozen} has frozen. Close the brakes."
        return None

    def _differentiate(self, measured: Measurement, elapsed: float) -> None:
        """Fill in its velocity. After a pause the arm is taken to be at rest."""
        tick, was_late = measured.tick, self._lateness
        self._lateness = tick.lateness
        if tick.long_gap or not self._position:
            measured.velocity = [0.0] * len(measured.position)
            return
        span = max(elapsed + self._blind + tick.lateness - was_late, self._period / 4)
        steps = zip(measured.position, self._position, self._velocity)
        measured.velocity = [
            (now - last + self._smoothing * rate) / (span + self._smoothing)
            for now, last, rate in steps
        ]

    def _jumped(self, measured: Measurement, elapsed: float, timed: bool) -> str:
        """The joints whose change neither their speed, a wrap at ±π nor a pause explains."""
        steps = list(map(sub, measured.position, self._position))
        turns = [-math.tau * round(step / math.tau) for step in steps]
        if any(turns) and not measured.tick.long_gap:
            self._turns = list(map(add, turns, self._turns or [0.0] * len(turns)))
            measured.position = list(map(add, measured.position, turns))
            steps = list(map(add, steps, turns))
        speeds = (abs(now) + abs(last) for now, last in zip(measured.velocity, self._velocity))
        spare = 0.0 if measured.tick.long_gap else _SUDDEN * self._period
        far = [abs(step) > self._jump + spare + 2 * v * elapsed for step, v in zip(steps, speeds)]
        if any(far) and (measured.tick.long_gap or self._blind > self._patience or not timed):
            measured.moved, measured.tick = True, Tick(measured.tick.cycles, long_gap=True)
            return ""
        return self._named(far)

    def _frozen(
        self,
        position: list[float],
        before: list[float],
        rates: list[float],
        elapsed: float,
        silence: float,
    ) -> str:
        """The joints whose reading stands still, though their speed or their noise forbids it."""
        speeds = [abs(rate) * (abs(rate) > _MOVING) for rate in self._velocity]
        if silence and ((rates == self._velocity and any(speeds)) or self._repeats.noise()[0] == 1):
            return "every joint"
        if not (self._overdue or any(speeds)):
            return ""
        earlier = self._overdue or [0.0] * len(speeds)
        self._overdue = [
            (angle + elapsed * speed) * (now == last)
            for angle, speed, now, last in zip(earlier, speeds, position, before)
        ]
        return self._named([angle > _OVERDUE + self._scatter for angle in self._overdue])

    def _named(self, chosen: list[bool]) -> str:
        return ", ".join(name for name, is_chosen in zip(self._names, chosen) if is_chosen)
