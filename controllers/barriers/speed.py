"""Limits on the speed of the tool and of the joints."""

import math

import numpy as np

from controllers import checks
from controllers.barriers.base import Priority, Row, Rows, both_ways, tags
from controllers.models.base import ArmMotion
from controllers.vectors import ZERO, Floats, Vec3, add, dot, norm, scaled

_SHARE = 0.97  # of a limit that the reference uses; the rest is for tracking error
_APPROACH = 50.0  # 1/s, the rate at which the speed may close on its limit


def tool_speed_cut(velocity: Vec3, acceleration: Vec3, limit: float, timestep: float) -> Row | None:
    """A row that rules out `acceleration` if it would take the tool too near `limit` [m/s].

    The allowed next velocities form a ball, which no fixed set of rows describes. The QP adds
    this tangent plane and solves again until its answer lies inside.
    """
    if math.hypot(*velocity) + math.hypot(*acceleration) * (timestep + 1 / _APPROACH) < 0.9 * limit:
        return None  # far from it, as in most steps
    normal, lower = speed_plane(velocity, acceleration, limit, timestep)
    return None if lower == -math.inf else Row(normal, lower, 0.0, Priority.SPEED)


def speed_plane(
    velocity: Vec3, acceleration: Vec3, limit: float, timestep: float
) -> tuple[Vec3, float]:
    """The normal and lower bound of that row; the bound is −∞ if the tool is slow enough."""
    coming = add(velocity, acceleration, timestep)
    speed, coming_speed = norm(velocity), norm(coming)
    allowed = speed + min(_APPROACH * timestep, 1.0) * (_SHARE * limit - speed)
    if coming_speed <= allowed + 1e-4 * limit:
        return coming, -math.inf
    normal = scaled(coming, -1 / coming_speed)
    return normal, -(allowed + dot(normal, velocity)) / timestep


def approach_rate(arm: ArmMotion) -> float:
    """At which a joint's speed may close on its limit [1/s]."""
    return min(_APPROACH, 1 / arm.timestep, arm.smoothing / 2)


class SmoothSpeedLimit:
    """The same limit for an arm whose acceleration changes gradually.

    It bounds the velocity v + a / rate that the tool is heading for. That changes little in a
    step, so one tangent plane is enough.
    """

    def __init__(self) -> None:
        self._time, self._before = -math.inf, (np.zeros(0), ZERO)

    def row(self, arm: ArmMotion, velocity: Vec3, limit: float) -> Row:
        # The last acceleration needs the last step's J and J̇ q̇, which change fast at high speed.
        now = arm.tool_jacobian[:3].copy(), arm.linear_drift
        jacobian, drift = self._before if abs(arm.time - self._time - arm.timestep) < 1e-9 else now
        self._time, self._before, rate = arm.time, now, arm.smoothing / 2
        last = add(drift, jacobian.dot(arm.acceleration).tolist())
        heading = add(velocity, last, 1 / rate - arm.timestep)  # as it was a step ago
        speed = norm(heading)
        allowed = _SHARE * limit - arm.memory * (_SHARE * limit - speed)
        normal = scaled(heading, -1 / speed) if speed > 0.3 * limit else ZERO
        return Row(normal, -rate * (allowed + dot(normal, velocity)), 0.0, Priority.SPEED)


class JointSpeedBarrier:
    """|q̇| ≤ `limits` (n,) [rad/s or m/s]. An infinite limit gives no row."""

    def __init__(self, limits: Floats) -> None:
        self.allowed = allowed = _SHARE * checks.per_joint("limits", limits)
        self.joints = len(allowed)
        self._matrix, self._bounds = both_ways(-allowed, allowed)
        self._rest = (np.zeros(len(self._bounds)), *tags(len(self._bounds), Priority.SPEED))

    def rows(self, arm: ArmMotion) -> Rows:
        checks.require_joints("JointSpeedBarrier", self.joints, len(arm.velocity))
        rate = approach_rate(arm)
        lower = rate * (self._bounds - self._matrix.dot(arm.velocity))
        if arm.memory:
            last = self._matrix.dot(arm.acceleration)
            lower += arm.memory * (last * (1 - rate * arm.timestep) - lower)
        return Rows(self._matrix, lower, *self._rest)
