"""Estimates the joint state from noisy encoders, and looks past the drive's delay."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from controllers.measurement import Measurement
from controllers.models import ArmMotion, UrdfArm
from controllers.settings import Noise
from controllers.vectors import Array

_WANDER = 1.1  # rad/s² per √s: how fast the unmodelled acceleration is taken to change
_LEAST_NOISE = (1e-7, 1e-5)  # rad and rad/s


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
        self._model, self._period = model, period
        self._gain = _kalman_gain(
            period, np.maximum((noise.position, noise.velocity), _LEAST_NOISE)
        )
        self._whole, self._part = math.floor(delay + 1e-9), max(delay - math.floor(delay + 1e-9), 0)
        self._arm = ArmMotion.blank(model.joints, period)
        self._sent: deque[Sequence[float]] = deque(maxlen=self._whole + 2)
        self._state = np.zeros((0, model.joints))  # position, speed and unmodelled acceleration

    def restart(self) -> None:
        self._state = self._state[:0]

    def send(self, torque: Sequence[float]) -> None:
        """Note the torque of one cycle. The first also stands for those before it."""
        self._sent.extend([torque] * (1 if self._sent else self._whole + 2))

    def step(self, measured: Measurement, load: list[float], cycles: int) -> tuple[Array, Array]:
        """The (2, n) position and speed now, and when the next torque will begin to act."""
        seen = np.array([measured.position, measured.velocity])
        if len(self._state):
            for cycle in range(cycles):
                if cycle:
                    self.send(self._sent[-1])  # a missed cycle holds the torque
                acting = self._part * np.array(self._sent[0]) + (1 - self._part) * np.array(
                    self._sent[1]
                )
                self._coast(self._state, acting, self._period)
            self._state += self._gain.dot(seen - self._state[:2])
        else:
            self._state = np.vstack([seen, np.zeros(len(measured.position))])
        arm = self._arm
        arm.position[:], arm.velocity[:], arm.wrench[:] = self._state[0], self._state[1], load
        self._model.update(arm, arm.acceleration)  # which stays zero
        self._inverse_mass, self._coasting = np.linalg.inv(arm.mass_matrix), arm.coasting_torque
        ahead = self._state.copy()
        for index, torque in enumerate(list(self._sent)[1:]):
            if index or self._part:
                self._coast(ahead, torque, self._period * (1 if index else self._part))
        return self._state[:2], ahead[:2]

    def _coast(self, state: Array, torque: Sequence[float] | Array, time: float) -> None:
        state[1] += time * (self._inverse_mass.dot(torque - self._coasting) + state[2])
        state[0] += time * state[1]


def _kalman_gain(period: float, noise: Array) -> Array:
    """(3, 2), by iterating the Riccati equation until it has settled."""
    motion = np.array([[1, period, period**2], [0, 1, period], [0, 0, 1]])
    wander, sensors = np.diag([0, 0, _WANDER**2 * period]), np.diag(noise**2)
    spread, gain = wander, np.zeros((3, 2))
    for iteration in range(5000):
        spread = motion @ spread @ motion.T + wander
        before, gain = gain, spread[:, :2] @ np.linalg.inv(spread[:2, :2] + sensors)
        spread = spread - gain @ spread[:2]
        spread = (spread + spread.T) / 2
        if iteration > 5 and np.abs(gain - before).max() <= 1e-6 * np.abs(gain).max():
            break
    return gain
