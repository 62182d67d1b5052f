"""How the reference moves while the person is stronger than the motors, and just after."""

import math

import numpy as np

from controllers.barriers import Priority
from controllers.barriers.table import LOWER, PRIORITY, RowTable
from controllers.models import ArmMotion
from controllers.references.active_set import ActiveSetQP
from controllers.references.safety_qp import OUTSIDE, Outcome
from controllers.supervision.status import Status
from controllers.vectors import ZERO, Array, Vec3

_HOLD_TIME = 0.3  # s, for which it goes on after the cause has ended
_SMOOTHING = 0.015  # s, the time constant of the acceleration
_JOINT_COST = 0.05  # m², so that no joint is thrown about for a small gain
_MOST_WANTED, _DAMPING = 8.0, 10.0  # rad/s² and 1/s: the admittance may only creep meanwhile
# Below zero a priority always gives way, and each step down makes that ten times cheaper.
_SOFT_PRIORITIES = np.array([-1.0, -1.0, -1.0, -2.0, -1.0, Priority.TORQUE, Priority.COMMAND])


class GivingWay:
    """Near the motors' limits the exact QP spends all of them on the least gain, and thrashes.

    So this finds a goal with every barrier as a mere wish, and moves the acceleration towards it
    smoothly. It then meets the barriers if they can all be met, and else only the motors' limits.
    """

    def __init__(self, joints: int) -> None:
        self._qp, self._joint_cost = ActiveSetQP(joints), _JOINT_COST * np.eye(joints)
        self._until = -math.inf
        self._retry_at = dict.fromkeys(
            Priority, -math.inf
        )  # s, for each set by its lowest priority

    def is_on(self, time: float) -> bool:
        return time < self._until

    def extend(self, time: float) -> None:
        self._until = time + _HOLD_TIME

    def find_goal(self, hessian: Array, wanted: Array, table: RowTable, arm: ArmMotion) -> Array:
        """The next acceleration, if nothing forbids it. The table's rows are spent on it."""
        share = min((self._until - arm.time) / _HOLD_TIME, 1.0)  # fades out at the end
        bounded = wanted * min(_MOST_WANTED / max(float(np.abs(wanted).max()), 1e-9), 1.0)
        wanted = wanted + share * (bounded - _DAMPING * arm.velocity - wanted)
        rows = table.data[: table.count]
        if (rows[:, 0] < OUTSIDE).any():
            self.extend(arm.time)
        rows[:, PRIORITY] = _SOFT_PRIORITIES[
            rows[:, PRIORITY].astype(int).clip(0, Priority.COMMAND)
        ]
        wished = self._qp.solve(hessian + self._joint_cost, wanted, table, arm, ZERO, math.inf)
        goal = _answer(wanted, wished)
        return goal + math.exp(-arm.timestep / _SMOOTHING) * (arm.acceleration - goal)

    def constrain(
        self,
        hessian: Array,
        goal: Array,
        table: RowTable,
        arm: ArmMotion,
        speed: tuple[Vec3, float],
    ) -> tuple[Array, Outcome]:
        """Within all barriers if that can be had, or else the arm's limits, or else its motors'.

        A set that could not be met is left out for a while, as switching to and fro would jolt.
        """
        hessian, rows = hessian + self._joint_cost, table.data[: table.count]
        priority = rows[:, PRIORITY].copy()
        outside = (rows[priority > Priority.POSTURE, 0] < OUTSIDE).any()
        failed = Status.RECOVERING if outside else Status.CONFLICT
        for lowest, status in ((Priority.OBSTACLE, Status.CONSTRAINED), (Priority.SPEED, failed)):
            table.data[: table.count][priority < lowest, LOWER] = -np.inf
            if arm.time >= self._retry_at[lowest] and not (outside and lowest < Priority.SPEED):
                kept = self._qp.solve(hessian, goal, table, arm, *speed)
                if kept.status < Status.CONFLICT:
                    return _answer(goal, kept), kept._replace(status=status)
                self._retry_at[lowest] = arm.time + _HOLD_TIME
                self.extend(arm.time)
        table.data[: table.count][priority < Priority.TORQUE, LOWER] = -np.inf
        possible = self._qp.solve(hessian, goal, table, arm, ZERO, math.inf)
        return _answer(goal, possible), possible._replace(status=max(failed, possible.status))


def _answer(start: Array, outcome: Outcome) -> Array:
    return start if outcome.change is None else start + outcome.change
