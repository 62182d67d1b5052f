"""Checks the joint readings against those before them."""

import math
from collections.abc import Callable, Sequence
from operator import add

from controllers.sensing.clock import Tick
from controllers.sensing.measurement import ABSURD_STATE, Measurement
from controllers.sensing.stale import StaleWatch
from controllers.settings import Noise

_NEAR = 0.002  # rad, by which a reading may miss the start, or where the arm was before a pause
_JUMP, _SUDDEN = 0.02, 10.0  # rad and rad/s, which a cycle may add to what the speeds explain
_COASTING = 0.1  # s, within which an arm that is left alone comes to rest, if it does
_PATIENCE, _PATIENT_CYCLES = 0.02, 4  # s and cycles, for readings that are stale or have jumped
_DROPOUT = 0.2  # s, for readings that are not finite
_SILENCE = 0.06  # s, for a driver that gives nothing new, so that not even the push is known
_SPEED_NOISE = 0.01  # rad/s, down to which a speed that is derived from positions is smoothed

Problem = tuple[float, str]
"""For how long [s] what is wrong with a reading may go on, and a sentence on it."""


class Encoders:
    """Unwraps angles, and notices readings that jump, freeze or stay away.

    Args:
        names: of the joints.
        period: of control [s].
        noise: of the encoders.
        offset: how far joint positions are from the reference's [rad or m].

    Attributes:
        absence: why positions that are not finite stand in for readings, if the caller knows.
    """

    def __init__(
        self,
        names: Sequence[str],
        period: float,
        noise: Noise,
        offset: Callable[[list[float]], float],
    ) -> None:
        self._names, self._period, self._offset = names, period, offset
        scatter = 8 * noise.position  # rad
        self._near = _NEAR + scatter + noise.position_bias
        self._jump = _JUMP + scatter * math.sqrt(len(names))
        self._creep = _SPEED_NOISE + 4 * noise.velocity  # rad/s, which an arm at rest may report
        self._patience = max(_PATIENCE, _PATIENT_CYCLES * period)
        self._smoothing = noise.position / _SPEED_NOISE  # s
        self._lateness = 0.0  # s, of the last reading in its cycle
        self._position: list[float] = []  # the last that was believed
        self._velocity: list[float] = []
        self._turns: list[float] = []  # rad, that the driver has wrapped away
        self._stale = StaleWatch(len(names), period, noise)
        self._blind, self._cause = 0.0, ""  # s since that reading, and why none is trusted now
        self.absence = ""

    def reset(self) -> None:
        """Trust them again, until they fail again."""
        self._cause = ""

    def check(self, measured: Measurement, elapsed: float, timed: bool) -> None:
        """Marks a state that cannot be used as not valid. `timed` says that pauses would show."""
        problem = self._problem(measured, elapsed, timed)
        if problem is None and not (self._blind or self._cause):
            return
        if problem:
            self._blind += self._period if measured.tick.long_gap else elapsed
            if self._blind > problem[0]:
                self._cause = self._cause or f"{problem[1]} Close the brakes."
        else:
            measured.resumed, self._blind = self._blind > self._patience, 0.0
        if problem or self._cause:
            measured.state_valid, measured.cause = False, self._cause

    def _problem(self, measured: Measurement, elapsed: float, timed: bool) -> Problem | None:
        if measured.tick.is_old:
            measured.fault = True
            return _SILENCE, "The readings and their timestamp stand still."
        if not measured.state_valid:
            return _DROPOUT, self.absence or self._not_finite(measured)
        given = measured.velocity if measured.has_velocity else []
        if stale := self._stale.step(measured.position, given, elapsed):
            return self._patience, f"The reading of {self._named(stale)} has frozen."
        if self._turns:
            measured.position = list(map(add, measured.position, self._turns))
        if self._position and not given:
            measured.velocity = self._velocity  # until the new position is believed
        if not self._position:
            measured.moved = self._offset(measured.position) > self._near
        elif (
            measured.tick.long_gap or math.dist(measured.position, self._position) >= self._jump
        ) and (jumped := self._jumped(measured, elapsed + self._blind, timed)):
            measured.fault = True
            return self._patience, f"The reading of {jumped} jumped."
        if not given:
            self._differentiate(measured, elapsed)
        self._position, self._velocity = measured.position, measured.velocity
        return None

    def _not_finite(self, measured: Measurement) -> str:
        for values, words in (
            (measured.position, "The position of {} is not finite."),
            (measured.velocity, "The speed of {} is not finite; pass None if there is none."),
        ):
            if joints := self._named([not abs(value) < ABSURD_STATE for value in values]):
                return words.format(joints)
        return "The joints' readings are absurd."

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
        paused, far, turns = measured.tick.long_gap, [], []
        least = self._near if paused else self._jump + _SUDDEN * self._period
        states = zip(measured.position, self._position, measured.velocity, self._velocity)
        for now, last, rate, last_rate in states:
            going = max(abs(rate) - self._creep, 0.0) * elapsed * measured.has_velocity
            reach = least + 2 * (going + abs(last_rate) * min(elapsed, _COASTING))
            turn = -math.tau * round((now - last) / math.tau)
            turns.append(turn if abs(now + turn - last) <= reach < abs(now - last) else 0.0)
            far.append(abs(now + turns[-1] - last) > reach)
        if any(far) and timed and not paused and self._blind <= self._patience:
            return self._named(far)
        if any(far):
            measured.moved, measured.tick = True, Tick(measured.tick.cycles, long_gap=True)
        if any(turns):
            self._turns = list(map(add, turns, self._turns or [0.0] * len(turns)))
            measured.position = list(map(add, measured.position, turns))
        return ""

    def _named(self, chosen: list[bool]) -> str:
        names = [name for name, is_chosen in zip(self._names, chosen) if is_chosen]
        return "every joint" if len(names) == len(chosen) else ", ".join(names)
