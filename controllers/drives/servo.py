"""Control of an arm that takes positions or velocities. It needs no model of the dynamics."""

import math

import numpy as np

from controllers.drives.base import DelayLine, State, Tracking
from controllers.drives.sag import Sag
from controllers.models import UrdfArm
from controllers.references import Setpoint
from controllers.sensing.measurement import Measurement
from controllers.settings import Drive, RateLimits
from controllers.supervision.supervisor import Order
from controllers.vectors import Array, Floats

LAG_ERROR = 0.2
"""The share by which the drive's true lag may differ from the one that it is said to have."""

_SHARE = 0.999  # of each limit, so that rounding cannot cross it
_RETURN_RATE = 6.0  # rad/s, at which a command that a limit held back rejoins its target
_STOP_RATE = 20.0  # rad/s, likewise in a stop, where it may be pressing on what blocks the arm
_SAG_RATE = 40.0  # rad/s, at which a command whose rates are limited makes up for a new sag
_DRIFT_RATE = 3.0  # 1/s, at which a velocity drive's position error is taken out


class ServoControl:
    """Commands q + lag · q̇, or its rate, so that a servo with that lag follows the reference q.

    Args:
        model: the arm, for its limits, and for `Command.torque` if it has inertias.
        start: (n,) its first pose, at rest.
        drive: its kind and timing.
        rates: the limits on the command's acceleration and jerk.
        tube: (n,) how far each joint may stray from the reference's path [rad].
        sag: of servos that are springs.
    """

    def __init__(
        self,
        model: UrdfArm,
        start: Floats,
        drive: Drive,
        rates: RateLimits,
        tube: Array,
        sag: Sag | None = None,
    ) -> None:
        self._model, self._drive, self._tube, self._sag = model, drive, tube, sag
        self.delay = drive.delay / drive.period
        self._line = DelayLine(self.delay)
        self._limiter = CommandLimiter(start, drive.period, model, rates)
        self._last_limiter = None  # for the command with its sag
        if sag and sag.limited:
            first = start + sag.at_rest(start)
            self._last_limiter = CommandLimiter(first, drive.period, model, rates, _SAG_RATE)
        self._shifts = LAG_ERROR * drive.lag * np.linspace(-1, 1, 65)[:, None]
        self._last_rate, self._offset = np.zeros(model.joints), np.zeros(model.joints)

    def track(self, setpoints: list[Setpoint], measured: Measurement, order: Order) -> Tracking:
        due, tube, stray = self._line.due(setpoints), 0.0, ""
        drift = np.zeros(self._model.joints)
        if measured.state_valid and self._line.is_full:
            # A wrong lag shifts the motion in time, which takes it no nearer to a fixed shape.
            errors = np.subtract(measured.position, due.position) - self._shifts * due.velocity
            shares = np.abs(errors / self._tube)
            least = shares[shares.max(axis=1).argmin()]
            tube = float(least.max())
            if tube > 1.0 and not order.hold:  # a held command must not creep
                stray = self._model.joint_names[least.argmax()]
            if self._drive.kind == "velocity":
                drift = self._drift(errors[len(errors) // 2], np.array(due.velocity))
        torque = self._model.torque(*setpoints[-1][:3], measured.load)
        if measured.link_load and self._model.has_dynamics:
            torque = np.subtract(torque, measured.link_load).tolist()
        sag = self._sag.under(setpoints[-1].position, torque) if self._sag else None
        self._limiter.return_rate = _STOP_RATE if order.hold else _RETURN_RATE
        for setpoint in setpoints:
            self._follow(setpoint, drift)
            output = self._output(sag)
        return Tracking(torque, output.tolist(), due.tool, tube, stray, ())

    def resume(self, measured: Measurement, order: Order) -> State:
        """From the arm's own position, so that the command yields to whatever holds the arm."""
        self._line.clear()
        position, velocity = np.array(measured.position), np.array(measured.velocity)
        limiter = self._limiter
        if self._drive.kind == "position" and (measured.resumed or measured.tick.long_gap):
            measured.moved = measured.moved or self._is_elsewhere(position, measured.tick.cycles)
        if self._drive.kind == "velocity":
            limiter.position = position + (self._drive.lag + self._drive.delay) * velocity
        elif measured.moved or measured.tick.long_gap:  # the drive has stood still meanwhile
            limiter.position = position if measured.moved else limiter.position
            limiter.stop()
            if self._sag and (last := self._last_limiter):
                last.position = (
                    position + self._sag.at_rest(position) if measured.moved else last.position
                )
                last.stop()
        self._last_rate, self._offset = limiter.velocity, np.zeros(len(position))
        # A stop must not plan on at the command's speed, which a blocked arm does not have.
        return position + self._drive.delay * velocity, velocity if order.hold else limiter.velocity

    def _is_elsewhere(self, position: Array, cycles: int) -> bool:
        """Whether the arm is not on its way to the command that has stood for so many cycles."""
        drive, limiter = self._drive, self._limiter
        late = (1 + LAG_ERROR) * drive.lag + drive.delay + drive.period
        behind = late * np.abs(limiter.velocity) * math.exp(1 - cycles * drive.period / late)
        return bool((np.abs(position - limiter.position) > self._tube + behind).any())

    def _output(self, sag: Array | None) -> Array:
        limiter, last = self._limiter, self._last_limiter
        if sag is None:
            return limiter.position if self._drive.kind == "position" else limiter.velocity
        if last is None:
            return (limiter.position + sag).clip(self._model.lower, self._model.upper)
        last.step(limiter.position + sag, limiter.velocity, limiter.acceleration)
        return last.position

    def _drift(self, error: Array, velocity: Array) -> Array:
        """The part of the error that no wrong lag explains."""
        shift = error.dot(velocity) / (velocity.dot(velocity) + 1e-6)
        return error - min(max(shift, self._shifts[0, 0]), self._shifts[-1, 0]) * velocity

    def _follow(self, setpoint: Setpoint, drift: Array) -> None:
        period, lag = self._drive.period, self._drive.lag
        acceleration = np.array(setpoint.acceleration)
        velocity = setpoint.velocity + period * acceleration
        rate = velocity + lag * acceleration
        self._offset = self._offset - period * _DRIFT_RATE * drift
        position = setpoint.position + (period + lag) * velocity + self._offset
        self._limiter.step(position, rate, (rate - self._last_rate) / period)
        self._last_rate = rate


class CommandLimiter:
    """A position command that follows a target, and keeps to the limits whatever the target does.

    While the target keeps to them itself, the command is the target.
    """

    def __init__(
        self,
        start: Floats,
        period: float,
        model: UrdfArm,
        rates: RateLimits,
        return_rate: float = _RETURN_RATE,
    ) -> None:
        self.position = np.array(start, dtype=float)
        self._period, self._model, self.return_rate = period, model, return_rate
        self._speed, self._acceleration = _SHARE * model.speed_limits, _SHARE * rates.acceleration
        self._change = _SHARE * period * rates.jerk
        # The acceleration takes this long to fall to zero, so a speed is approached no faster.
        ramp = np.where(
            np.isfinite(rates.jerk), np.minimum(rates.acceleration, 1e3) / rates.jerk, 0
        )
        self._approach = 1 / (ramp + period)
        self.stop()

    def stop(self) -> None:
        self.velocity = self.acceleration = np.zeros(len(self.position))

    def step(self, position: Array, velocity: Array, acceleration: Array) -> None:
        """Advance one period, towards the target's state at its end."""
        period, rate = self._period, self.return_rate
        behind = position - period * velocity - self.position
        slower = velocity - period * acceleration - self.velocity
        wanted = acceleration + rate * (2 * slower + rate * behind)
        fastest = [
            self._fastest(self.position - self._model.lower),
            self._fastest(self._model.upper - self.position),
        ]
        wanted = wanted.clip(
            self._approach * (-fastest[0] - self.velocity),
            self._approach * (fastest[1] - self.velocity),
        )
        wanted = wanted.clip(-self._acceleration, self._acceleration)
        self.acceleration = wanted.clip(
            self.acceleration - self._change, self.acceleration + self._change
        )
        self.velocity = self.velocity + period * self.acceleration
        self.position = self.position + period * self.velocity

    def _fastest(self, room: Array) -> Array:
        """The greatest speed towards an end of travel that is `room` away."""
        room = np.maximum(room, 0.0)
        stopping = np.minimum(
            np.sqrt(self._acceleration * (room + 1e-12)), self._approach * room / 4
        )
        return np.minimum(self._speed, stopping)
