"""What the QP asks for while the person is stronger than the motors, and just after.

Near the motors' limits the exact QP spends all of them on the least gain, and thrashes.
"""

import math

import numpy as np

from controllers.barriers import Priority, Rows
from controllers.barriers.table import NO_LABEL, PRIORITY, RowTable
from controllers.barriers.torque import NO_DOUBT, write_torque_rows
from controllers.models import ArmMotion, UrdfArm
from controllers.models.base import weight_of
from controllers.references.qp import Slack
from controllers.references.way_back import WayBack
from controllers.supervision.supervisor import Order
from controllers.vectors import Array

_SMOOTHING = 0.015  # s, the time constant of the acceleration
_JOINT_COST = 0.05  # m², so that no joint is thrown about for a small gain
_MOST_WANTED, _DAMPING = 8.0, 10.0  # rad/s² and 1/s: the admittance may only creep meanwhile
_RAMP_TIME = 0.05  # s, in which a torque may change by its limit
_FIRMNESS = 30.0  # so scaled, those rows yield to the ones above them, but hardly to any below
_LEAST_DAMPING = 2.0  # 1/s at the speed limit; it covers the weight that the model has wrong
_NO_POWER = 1.08  # the share of the speed limit from which the motors only damp
_EASING = 0.1  # below it, the share of the speed that is left which they may add in a step
_STILL = 0.1  # rad/s or m/s, below which a joint beyond its travel may be resting on its stop

# Priorities, as floats: NumPy is slow to compare with an enum's member.
_SLACK = Slack(float(Priority.WALL), 0.1)
_TRAVEL = float(Priority.TRAVEL)
_APPROACH, _RAMP, _POWER = Priority.SPEED - 0.5, _TRAVEL + 0.25, _TRAVEL + 0.5


class GivingWay:
    """Damps the arm, keeps the motors from throwing or shaking it, and brings it back.

    Attributes:
        way_back: for an arm that is caught in an obstacle.
        returns: whether it was on that way in the last step.
    """

    def __init__(self, model: UrdfArm) -> None:
        self._model, self.way_back, self.returns = model, WayBack(model), False
        self._joint_cost = _JOINT_COST * np.eye(model.joints)

    def change(
        self,
        hessian: Array,
        wanted: Array,
        arm: ArmMotion,
        table: RowTable,
        order: Order,
        speed: float,
    ) -> tuple[Array, Array, Slack]:
        """The Hessian, wanted acceleration and slack. They tend to the usual as it fades.

        `speed` is the tool's, as a share of its limit.
        """
        rows = table.rows()
        goal = self._goal(wanted, arm, rows, order)
        # A joint may rather meet its stop than be braked by flinging the others.
        coming = (rows.gap > 0.0) | (rows.matrix.dot(arm.velocity) < -_STILL)
        rows.priority[(rows.priority == _TRAVEL) & coming] = _APPROACH
        self._add_ramps(arm, table)
        if speed > 1 and self._model.has_dynamics:
            easing = max(_NO_POWER - speed, 0.0) * _EASING / arm.timestep
            self._add_no_power(arm, table, easing - _LEAST_DAMPING / speed)
        return hessian + self._joint_cost, goal, _SLACK

    def _goal(self, wanted: Array, arm: ArmMotion, rows: Rows, order: Order) -> Array:
        back = None if order.hold else self.way_back.velocity(arm, rows)
        self.returns = back is not None
        if back is not None and not order.brake:
            goal = _DAMPING * (back - arm.velocity)
        else:
            cut = 1 - _MOST_WANTED / max(_MOST_WANTED, *map(abs, wanted.tolist()))
            goal = (1 - order.give_way * cut) * wanted - order.give_way * _DAMPING * arm.velocity
        return goal + math.exp(-arm.timestep / _SMOOTHING) * (arm.acceleration - goal)

    def _add_ramps(self, arm: ArmMotion, table: RowTable) -> None:
        """Rows that keep each torque near the last. It may also follow a change of the push."""
        dynamics, start = (arm.mass_matrix, arm.coasting_torque), table.count
        half = 0.5 * (arm.coasting_torque + arm.mass_matrix.dot(arm.acceleration) - arm.last_torque)
        reach = arm.timestep / _RAMP_TIME * self._model.torque_limits + np.abs(half)
        data = table.reserve(2 * arm.joints)
        table.count = write_torque_rows(
            data, start, *dynamics, arm.last_torque + half, reach, 1.0, 1.0, NO_DOUBT
        )
        data[start : table.count, :PRIORITY] *= _FIRMNESS
        data[start : table.count, PRIORITY] = _RAMP

    def _add_no_power(self, arm: ArmMotion, table: RowTable, rate: float) -> None:
        """The row q̇ · (τ − G) ≤ `rate` · q̇ᵀ M q̇, on the motors' power beyond gravity."""
        beyond = arm.coasting_torque - weight_of(self._model, arm.position)
        momentum = arm.mass_matrix.dot(arm.velocity)
        power = arm.velocity.dot(beyond - rate * momentum)
        if size := math.hypot(*momentum.tolist()):
            row = -momentum / size, power / size, 0.0, _POWER, NO_LABEL
            table.extend(Rows(*(np.array([part]) for part in row)))
