"""The joint servos of a position or velocity drive."""

from collections.abc import Sequence

import numpy as np

from controllers.vectors import Array
from sim.scene import Scene


def spring_damping(scene: Scene) -> Array:
    """For servos that are springs, one or (n,) [N·m·s/rad]: the torque for each rad/s by which a
    joint is slower than `Servo.speeds`. Their damping is their stiffness times the lag."""
    lag = scene.drive.lag * (1 + scene.plant.lag_error)
    return np.multiply(scene.drive.stiffness or [0.0], lag + scene.timestep)


class Servo:
    """Follows its command with a first-order lag, and gives the speeds that its motors try for.

    A position drive moves its target to each new command over one control period, as real ones do.

    Args:
        scene: with the drive.
        start: (n,) the target that holds the arm in its first pose [rad].
    """

    def __init__(self, scene: Scene, start: Sequence[float]) -> None:
        self._takes_positions, self._timestep = scene.drive.kind == "position", scene.timestep
        self._lag, self._steps = scene.drive.lag * (1 + scene.plant.lag_error), scene.period_steps
        self.idle = list(start) if self._takes_positions else [0.0] * len(start)
        self._command = self._target = self.idle
        self._left = 0  # steps until the target reaches the command

    def speeds(
        self, command: list[float], position: Sequence[float], velocity: Sequence[float]
    ) -> list[float]:
        """`command` is the same object for as long as it is held."""
        time = self._lag + self._timestep  # implicit Euler
        if not self._takes_positions:
            return [v + self._timestep / time * (goal - v) for goal, v in zip(command, velocity)]
        if command is not self._command:
            self._command, self._left = command, self._steps
        if self._left:
            self._target = [u + (goal - u) / self._left for goal, u in zip(command, self._target)]
            self._left -= 1
        return [(u - q) / time for u, q in zip(self._target, position)]
