"""Keeps the reference within the limits on how fast a drive's command may change."""

import numpy as np

from controllers import checks
from controllers.barriers.base import Priority, Rows, both_ways, tags
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats


class JointAccelerationBarrier:
    """Bounds the acceleration and jerk of the command q + lag · q̇.

    Args:
        acceleration: (n,) [rad/s²]. An infinite limit gives no row.
        jerk: (n,) [rad/s³].
        lag: of a position or velocity drive [s].
    """

    def __init__(self, acceleration: Array, jerk: Array, lag: float = 0.0) -> None:
        self._acceleration, self._jerk, self._lag = acceleration, jerk, lag
        self._limited = np.isfinite(acceleration) | np.isfinite(jerk)
        pick = np.eye(len(jerk))[self._limited]
        self._matrix = np.vstack([pick, -pick])
        self._rest = (np.zeros(len(self._matrix)), *tags(len(self._matrix), Priority.COMMAND))

    def rows(self, arm: ArmMotion) -> Rows:
        last, before, lead = arm.acceleration, arm.earlier_acceleration, self._lag / arm.timestep
        command, change = last + lead * (last - before), arm.timestep * self._jerk
        reachable = np.array([command - change, command + change])
        low, high = (reachable.clip(-self._acceleration, self._acceleration) + lead * last) / (
            1 + lead
        )
        return Rows(
            self._matrix, np.concatenate([low[self._limited], -high[self._limited]]), *self._rest
        )


class TorqueRateBarrier:
    """The torque that the reference needs changes by at most `limits` (n,) [N·m/s]."""

    def __init__(self, limits: Floats) -> None:
        rates = checks.per_joint("limits", limits)
        self._pick, self._bounds = both_ways(-rates, rates)
        self._rest = (np.zeros(len(self._bounds)), *tags(len(self._bounds), Priority.TORQUE))
        self._time, self._before = -np.inf, (np.zeros(0), np.zeros(0))

    def rows(self, arm: ArmMotion) -> Rows:
        # The last step's torque, or after a jump in time the one that this state would have had.
        now = arm.mass_matrix.copy(), arm.coasting_torque.copy()
        mass, coasting = self._before if abs(arm.time - self._time - arm.timestep) < 1e-9 else now
        if arm.memory:  # not the trial of new barriers
            self._time, self._before = arm.time, now
        last = mass.dot(arm.acceleration) + coasting
        lower = arm.timestep * self._bounds + self._pick.dot(last - arm.coasting_torque)
        return Rows(self._pick.dot(arm.mass_matrix), lower, *self._rest)
