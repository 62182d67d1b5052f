"""Limits on the speed of the tool and of the joints."""

import math

import numpy as np

from controllers import checks
from controllers.barriers.base import ArmBarrier, Barrier
from controllers.barriers.table import (
    FIRST,
    LOWER,
    Priority,
    Row,
    Rows,
    RowTable,
    ToolTable,
    begin_row,
    write_tool_row,
)
from controllers.compiled import compiled
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats, Vec3, add, dot, norm, scaled

_SHARE = 0.97  # of a limit that the reference uses; the rest is for tracking error
_APPROACH = 50.0  # 1/s, the rate at which the speed may close on its limit
_SIDEWAYS = 0.01  # of the limit, by which the heading may creep past it along one plane
_NO_ANSWER = np.zeros(0)
_PRIORITY = float(Priority.SPEED)


class ToolSpeedBarrier(Barrier):
    """|v| ≤ `limit` [m/s]. The allowed next velocities form a ball, which no fixed rows describe.

    So it answers the QP with a cut: a tangent plane that rules out an answer which is too fast.
    If the acceleration changes gradually, it bounds the velocity v + a / rate that the tool is
    heading for. That changes so little that only a hard push at a low limit needs a cut.
    """

    def __init__(self, limit: float) -> None:
        self.limit = checks.positive("speed_limit", limit, or_infinite=True)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        if arm.memory and self.limit < math.inf:
            self._bound_heading(arm, table, _NO_ANSWER)

    def cut(self, arm: ArmMotion, table: RowTable, acceleration: Array) -> bool:
        """Whether it added a row against this joint acceleration."""
        if arm.memory:
            return self.limit < math.inf and self._bound_heading(arm, table, acceleration)
        motion = arm.tool_jacobian, arm.tool_drift, arm.velocity, acceleration, arm.timestep
        added = _cut(table.reserve(1), table.count, self.limit, *motion)
        table.count += added
        return added

    def cut_tool(self, velocity: Vec3, timestep: float, table: ToolTable, linear: Vec3) -> bool:
        """The same for the tool alone."""
        coming = math.hypot(*velocity) + math.hypot(*linear) * (timestep + 1 / _APPROACH)
        if coming < 0.9 * self.limit:  # far from it, as in most steps
            return False
        normal, lower = _tangent(velocity, linear, self.limit, timestep)
        if lower > -math.inf:
            table.append(Row(normal, lower, 0.0, Priority.SPEED))
        return lower > -math.inf

    def _bound_heading(self, arm: ArmMotion, table: RowTable, answer: Array) -> bool:
        motion = arm.tool_jacobian, arm.tool_drift, arm.velocity, arm.last_tool_acceleration, answer
        timing = arm.timestep, arm.smoothing / 2, arm.memory
        added = _fill_heading(table.reserve(1), table.count, self.limit, *motion, *timing)
        table.count += added
        return added


def _tangent(velocity: Vec3, linear: Vec3, limit: float, timestep: float) -> tuple[Vec3, float]:
    """The normal and lower bound of the cut; the bound is −∞ if the tool stays slow enough."""
    coming = add(velocity, linear, timestep)
    speed, coming_speed = norm(velocity), norm(coming)
    allowed = speed + min(_APPROACH * timestep, 1.0) * (_SHARE * limit - speed)
    if coming_speed <= allowed + 1e-4 * limit:
        return coming, -math.inf
    normal = scaled(coming, -1 / coming_speed)
    return normal, -(allowed + dot(normal, velocity)) / timestep


def _on_tool(jacobian: Array, rates: Array, drift: Array, time: float) -> Vec3:
    """The linear part of J · rates + time · J̇ q̇."""
    total = time * drift[0], time * drift[1], time * drift[2]
    for j in range(len(rates)):
        total = add(total, (jacobian[0, j], jacobian[1, j], jacobian[2, j]), rates[j])
    return total


@compiled
def _cut(
    table: Array,
    row: int,
    limit: float,
    jacobian: Array,
    drift: Array,
    rates: Array,
    acceleration: Array,
    timestep: float,
) -> bool:
    velocity = _on_tool(jacobian, rates, drift, -1.5 * timestep)  # at the present sample
    normal, lower = _tangent(
        velocity, _on_tool(jacobian, acceleration, drift, 1.0), limit, timestep
    )
    if lower > -math.inf:
        begin_row(table, row, 0.0, _PRIORITY, -1.0)
        write_tool_row(table, row, normal, lower, jacobian, drift)
    return lower > -math.inf


@compiled
def _fill_heading(
    table: Array,
    row: int,
    limit: float,
    jacobian: Array,
    drift: Array,
    rates: Array,
    last: Array,
    answer: Array,
    timestep: float,
    rate: float,
    memory: float,
) -> bool:
    """A plane across the last heading, or across that of the QP's `answer` if it is too fast."""
    velocity = _on_tool(jacobian, rates, drift, -1.5 * timestep)
    heading = add(velocity, (last[0], last[1], last[2]), 1 / rate - timestep)  # a step ago
    speed = norm(heading)
    least = 0.3 * limit
    allowed = _SHARE * limit - memory * (_SHARE * limit - speed)
    if len(answer):
        heading = add(velocity, _on_tool(jacobian, answer, drift, 1.0), 1 / rate)
        least = allowed + _SIDEWAYS * (1 - memory) * limit
    if norm(heading) <= least:
        return False
    normal = scaled(heading, -1 / norm(heading))
    begin_row(table, row, 0.0, _PRIORITY, -1.0)
    write_tool_row(table, row, normal, -rate * (allowed + dot(normal, velocity)), jacobian, drift)
    return True


class JointSpeedBarrier(ArmBarrier):
    """|q̇| ≤ `limits` (n,) [rad/s or m/s]. An infinite limit gives no row."""

    def __init__(self, limits: Floats) -> None:
        self.allowed = _SHARE * checks.per_joint("limits", limits)
        self.joint_count = len(self.allowed)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        state = arm.velocity, arm.acceleration, arm.timestep, arm.smoothing, arm.memory
        table.count = _fill_joints(table.reserve(2 * arm.joints), table.count, self.allowed, *state)

    def rows(self, arm: ArmMotion) -> Rows:
        return self._table(arm).rows()


@compiled
def _fill_joints(
    table: Array,
    row: int,
    allowed: Array,
    velocity: Array,
    last: Array,
    timestep: float,
    smoothing: float,
    memory: float,
) -> int:
    rate = min(_APPROACH, 1 / timestep, smoothing / 2)
    for sign in (1.0, -1.0):
        for j in range(len(allowed)):
            if allowed[j] < math.inf:
                lower = -rate * (allowed[j] + sign * velocity[j])
                lower += memory * (sign * last[j] * (1 - rate * timestep) - lower)
                begin_row(table, row, 0.0, _PRIORITY, j)
                table[row, FIRST + j], table[row, LOWER] = sign, lower
                row += 1
    return row
