"""Encoders and the force sensor."""

from collections.abc import Sequence

import numpy as np

from sim.scene import Scene

Reading = tuple[Sequence[float], Sequence[float], Sequence[float]]


class Sensors:
    """Adds the scene's seeded noise and bias to joint positions, joint speeds and the force."""

    def __init__(self, scene: Scene, joints: int) -> None:
        flaws, axes = scene.plant, len(scene.axes)
        counts = [joints, joints, axes, 6 - axes]
        noise = [flaws.position_noise, flaws.velocity_noise, flaws.force_noise, 0.0]
        bias = [flaws.position_bias, 0.0, flaws.force_bias, 0.0]
        self._joints, self._perfect = joints, not any(noise + bias)
        if not self._perfect:
            self._random = np.random.default_rng([scene.seed, 1])
            self._noise = np.repeat(noise, counts)
            self._bias = np.repeat(bias, counts) * self._random.choice([-1, 1], sum(counts))

    def read(
        self, position: Sequence[float], velocity: Sequence[float], wrench: Sequence[float]
    ) -> Reading:
        if self._perfect:
            return position, velocity, wrench
        error = self._bias + self._noise * self._random.standard_normal(len(self._noise))
        values, joints = (error + np.array([*position, *velocity, *wrench])).tolist(), self._joints
        return values[:joints], values[joints : 2 * joints], values[2 * joints :]
