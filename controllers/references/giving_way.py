"""What the QP asks for while the person is stronger than the motors, and just after.

Near the motors' limits the exact QP spends all of them on the least gain, and thrashes.
"""

import math

import numpy as np

from controllers.barriers import Priority, Rows
from controllers.barriers.table import NO_LABEL, SOURCE, RowTable
from controllers.models import ArmMotion, UrdfArm
from controllers.references.qp import Outcome, Slack
from controllers.references.way_back import LIFTED, WayBack
from controllers.supervision.supervisor import Order
from controllers.vectors import Array

_SMOOTHING = 0.015  # s, the time constant of the acceleration
_JOINT_COST = 0.05  # m², so that no joint is thrown about for a small gain
_MOST_WANTED, _DAMPING = 8.0, 10.0  # rad/s² and 1/s: the admittance may only creep meanwhile
_SLACK = Slack(float(Priority.WALL), 0.1)
# A joint may rather meet its stop than be braked by flinging the others.
_TRAVEL, _POWER = Priority.SPEED - 0.5, Priority.TRAVEL + 0.5
_LEAST_DAMPING = 2.0  # 1/s, c; it covers what the tracker adds against friction
_NO_POWER = 1.08  # the share of the speed limit from which they only damp
_EASING = 0.1  # below it, the share of the speed that is left which they may add in a step
_FADING = 0.05  # s, the time constant of `_price`
_AT_STOP = 0.003  # rad or m
_FORCED = 0.9  # of a torque limit, beyond which the plan cannot count on leaving a stop
_SETTLING = 0.2  # the share of its speed that such a joint loses in a step


class GivingWay:
    """Damps the arm, keeps the motors from throwing it, and brings it back.

    Attributes:
        way_back: for an arm that is caught in an obstacle.
        returns: whether it was on that way in the last step.
    """

    def __init__(self, model: UrdfArm) -> None:
        self._model, self.way_back = model, WayBack(model)
        self.returns = False
        self._row, self._size = -1, 1.0  # the row of power, and what it was divided by
        self._price = 0.0  # its multiplier of late, in the QP's cost per watt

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
        bounded = wanted * min(_MOST_WANTED / max(float(np.abs(wanted).max()), 1e-9), 1.0)
        goal = wanted + order.give_way * (bounded - _DAMPING * arm.velocity - wanted)
        back = None if order.hold else self.way_back.velocity(arm, table.rows())
        self.returns = back is not None
        if back is not None and not order.brake:
            goal = _DAMPING * (back - arm.velocity)
        goal += math.exp(-arm.timestep / _SMOOTHING) * (arm.acceleration - goal)
        hessian = hessian + _JOINT_COST * np.eye(arm.joints)
        self._rest_on_stops(arm, table)
        rows = table.rows()
        rows.priority[(rows.priority == Priority.TRAVEL) & (rows.gap > 0)] = _TRAVEL
        self._row, self._price = -1, self._price * math.exp(-arm.timestep / _FADING)
        if speed > 1 and self._model.has_dynamics:
            self._add_no_power(arm, table, max(_NO_POWER - speed, 0.0) * _EASING / arm.timestep)
            # The power is q̇ · M q̈ + Δt q̈ᵀ M q̈ + ... by the step's end, and the row leaves out
            # that square. Without its cost, a joint would chatter to be counted as braking.
            curved = hessian + 2 * self._price * arm.timestep * arm.mass_matrix
            goal[:] = np.linalg.solve(curved, hessian @ goal)
            hessian = curved
        return hessian, goal, _SLACK

    def review(self, outcome: Outcome) -> None:
        self._price = max(self._price, outcome.binding.get(self._row, 0.0) / self._size)

    def _rest_on_stops(self, arm: ArmMotion, table: RowTable) -> None:
        """A joint that is forced against its hard stop stays there, and the stop holds it. A plan
        that took it on, or back, would have the tracker fight the stop."""
        model, rest = self._model, np.zeros(arm.joints)
        away = 1.0 * (arm.position < model.lower + _AT_STOP)
        away -= arm.position > model.upper - _AT_STOP
        if not away.any():
            return
        load = away * model.torque(arm.position, rest, rest, arm.wrench)
        for joint in np.flatnonzero(load > _FORCED * model.torque_limits):
            rows, source = table.rows(), table.data[: table.count, SOURCE]
            its_motor = (rows.priority == Priority.TORQUE) & (source == joint)
            its_travel = (rows.priority == Priority.TRAVEL) & (rows.matrix[:, joint] == away[joint])
            rows.lower[its_motor | its_travel] = LIFTED
            both = np.outer([1.0, -1.0], np.eye(arm.joints)[joint])
            still = -_SETTLING / arm.timestep * both.dot(arm.velocity)
            table.extend(Rows(both, still, *np.outer([0.0, _POWER, NO_LABEL], [1.0, 1.0])))

    def _add_no_power(self, arm: ArmMotion, table: RowTable, rate: float) -> None:
        """The row q̇ · (τ − G) ≤ (`rate` − c) q̇ᵀ M q̇, on the motors' power beyond gravity."""
        model, rest = self._model, np.zeros(arm.joints)
        coasting = model.torque(arm.position, arm.velocity, rest, arm.wrench)
        power = arm.velocity @ np.subtract(coasting, model.torque(arm.position, rest, rest, [0, 0]))
        momentum = arm.mass_matrix @ arm.velocity
        power += (_LEAST_DAMPING - rate) * momentum @ arm.velocity
        if size := float(np.linalg.norm(momentum)):
            self._row, self._size = table.count, size
            row = -momentum / size, power / size, 0.0, _POWER, NO_LABEL
            table.extend(Rows(*(np.array([part]) for part in row)))
