"""Limits on the speed of the tool and of the joints."""

import math

import numpy as np

from controllers.barriers.base import Priority, Row, Rows, both_ways, tags
from controllers.models.base import ArmMotion
from controllers.vectors import Floats, Vec3, add, dot, scaled

_SHARE = 0.97  # of a limit that the reference uses; the rest is for tracking error
_APPROACH = 50.0  # 1/s, the rate at which the speed may close on its limit


def tool_speed_cut(velocity: Vec3, acceleration: Vec3, limit: float, timestep: float) -> Row | None:
    """A row that rules out `acceleration` if it would take the tool too near `limit` [m/s].

    The allowed next velocities form a ball, which no fixed set of rows describes. The QP adds
    this tangent plane and solves again until its answer lies inside.
    """
    coming = add(velocity, acceleration, timestep)
    speed, coming_speed = math.hypot(*velocity), math.hypot(*coming)
    share = _APPROACH * timestep if timestep < 1 / _APPROACH else 1.0
    allowed = speed + share * (_SHARE * limit - speed)
    if coming_speed <= allowed + 1e-4 * limit:
        return None
    normal = scaled(coming, -1 / coming_speed)
    return Row(normal, -(allowed + dot(normal, velocity)) / timestep, 0.0, Priority.SPEED)


class JointSpeedBarrier:
    """|q̇| ≤ `limits` [rad/s or m/s]. An infinite limit gives no row."""

    def __init__(self, limits: Floats) -> None:
        allowed = _SHARE * np.asarray(limits, dtype=float)
        self._matrix, bounds = both_ways(-allowed, allowed)
        self._rates, self._bounds = _APPROACH * self._matrix, _APPROACH * bounds
        self._rest = (np.zeros(len(bounds)), *tags(len(bounds), Priority.SPEED))

    def rows(self, arm: ArmMotion) -> Rows:
        return Rows(self._matrix, self._bounds - self._rates.dot(arm.velocity), *self._rest)
