"""Estimates the joint state from noisy encoders, and looks past the drive's delay."""

import math
from collections.abc import Sequence

import numpy as np

from controllers.compiled import compiled, copy_matrix, invert
from controllers.models import ArmMotion, UrdfArm
from controllers.sensing.measurement import Measurement
from controllers.settings import Noise
from controllers.vectors import Array

_PROCESS_NOISE = 1.1  # rad/s² per √s: how fast the unmodelled acceleration is taken to change
_LEAST_NOISE = (1e-7, 1e-5)  # rad and rad/s
_UNMEASURED = 1e6  # rad/s, a noise that says nothing


class StateEstimator:
    """A steady-state Kalman filter on each joint's position, speed and unmodelled acceleration.

    The model says what the torques that were really sent, and the person's push, did to the arm.
    So the filter can be slow, and quiet, without lagging behind a known motion.

    Args:
        model: the arm.
        noise: of its encoders.
        period: of control [s].
        delay: the number of periods until a torque acts.
    """

    def __init__(self, model: UrdfArm, noise: Noise, period: float, delay: float) -> None:
        self._model, self._arm = model, ArmMotion.blank(model.joints, period)
        scatter = np.maximum((noise.position, noise.velocity), _LEAST_NOISE)
        self._gain = self._gain_with_speeds = _kalman_gain(period, scatter)
        self._gain_without = _kalman_gain(period, np.array([scatter[0], _UNMEASURED]))
        whole = math.floor(delay + 1e-9)
        self._timing = period, max(delay - whole, 0.0)  # and the delay's fraction of a period
        self._sent = np.zeros((whole + 2, model.joints))  # torques, the newest last
        self._has_sent = self._has_state = False
        # Position, speed and unmodelled acceleration: now, and when the next torque begins to act.
        self._states = np.zeros((2, 3, model.joints))
        self._inverse_mass = np.zeros((model.joints, model.joints))
        self._arm.mass_matrix[:] = np.eye(model.joints)
        self._advance(np.zeros((2, model.joints)))  # leaves no compiling for the control loop
        self._look_ahead(0)

    @property
    def disturbance(self) -> list[float]:
        """(n,) the unmodelled acceleration [rad/s²]."""
        return self._states[0, 2].tolist()

    def restart(self) -> None:
        self._has_state = False

    def rescale(self, change: Array) -> None:
        """The model's inertia has changed, and accelerations with it by the (n, n) `change`."""
        self._states[0, 2] = change.dot(self._states[0, 2])
        self._inverse_mass[:] = change.dot(self._inverse_mass)

    def send(self, torque: Sequence[float] | Array) -> None:
        """Note the torque of one cycle. The first also stands for those before it."""
        self._sent[:-1] = self._sent[1:] if self._has_sent else torque
        self._sent[-1], self._has_sent = torque, True

    def step(self, measured: Measurement, load: list[float], cycles: int) -> tuple[Array, Array]:
        """The (2, n) position and speed now, and when the next torque will begin to act."""
        arm, (now, ahead) = self._arm, self._states
        seen = np.array([measured.position, measured.velocity], float)
        self._gain = self._gain_with_speeds if measured.has_velocity else self._gain_without
        if self._has_state:
            for _ in range(cycles - 1):  # a missed cycle holds the torque, and measures nothing
                self._advance(seen[:0])
                self.send(self._sent[-1])
            self._advance(seen)
        else:
            now[:2], now[2], self._has_state = seen, 0.0, True
        arm.position[:], arm.velocity[:], arm.wrench[:] = now[0], now[1], load
        self._model.update(arm, arm.acceleration)  # which stays zero
        if measured.link_load:
            arm.coasting_torque -= measured.link_load
        self._look_ahead(len(self._sent) * self._has_sent)
        return now[:2], ahead[:2]

    def _advance(self, seen: Array) -> None:
        dynamics = self._inverse_mass, self._arm.coasting_torque
        _filter(self._states[0], *dynamics, self._sent, self._timing, self._gain, seen)

    def _look_ahead(self, count: int) -> None:
        dynamics = self._arm.mass_matrix, self._inverse_mass, self._arm.coasting_torque
        _predict(self._states, *dynamics, self._sent[:count], self._timing)


def _coast(
    state: Array, inverse_mass: Array, coasting: Array, torques: Array, share: float, time: float
) -> None:
    """Semi-implicit Euler under q̈ = M⁻¹ (torque − coasting) + the unmodelled acceleration.

    The torque is that `share` of the first of `torques`, and the rest of the second.
    """
    for i in range(len(coasting)):
        acceleration = state[2, i]
        for j in range(len(coasting)):
            torque = share * torques[0, j] + (1 - share) * torques[1, j]
            acceleration += inverse_mass[i, j] * (torque - coasting[j])
        state[1, i] += time * acceleration
        state[0, i] += time * state[1, i]


@compiled
def _filter(
    state: Array,
    inverse_mass: Array,
    coasting: Array,
    sent: Array,
    timing: tuple[float, float],
    gain: Array,
    seen: Array,
) -> None:
    """Advance by one period under the torque that acted; then state += gain · (seen − state)."""
    period, part = timing
    _coast(state, inverse_mass, coasting, sent, part, period)
    for joint in range(state.shape[1] if len(seen) else 0):
        position, velocity = seen[0, joint] - state[0, joint], seen[1, joint] - state[1, joint]
        for row in range(3):
            state[row, joint] += gain[row, 0] * position + gain[row, 1] * velocity


@compiled
def _predict(
    states: Array,
    mass: Array,
    inverse_mass: Array,
    coasting: Array,
    sent: Array,
    timing: tuple[float, float],
) -> None:
    """Invert the mass matrix, and take the state through the torques that have yet to act."""
    period, part = timing
    copy_matrix(states[0], states[1])
    copy_matrix(mass, inverse_mass)
    invert(inverse_mass)
    for index in range(len(sent) - 1):
        _coast(
            states[1], inverse_mass, coasting, sent[index:], 0.0, period * (1 if index else part)
        )


def _kalman_gain(period: float, noise: Array) -> Array:
    """(3, 2), by iterating the Riccati equation until it has settled."""
    motion = np.array([[1, period, period**2], [0, 1, period], [0, 0, 1]])
    process, sensors = np.diag([0, 0, _PROCESS_NOISE**2 * period]), np.diag(noise**2)
    spread, gain = process, np.zeros((3, 2))
    for iteration in range(5000):
        spread = motion @ spread @ motion.T + process
        before, gain = gain, spread[:, :2] @ np.linalg.inv(spread[:2, :2] + sensors)
        spread = spread - gain @ spread[:2]
        spread = (spread + spread.T) / 2
        if iteration > 5 and np.abs(gain - before).max() <= 1e-6 * np.abs(gain).max():
            break
    return gain
