"""The rows of the built-in barriers on travel, speed, torque, load and singularity, in one pass.

Each of those barriers states its rows plainly in its own file. The tests hold these against them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from controllers import checks
from controllers.barriers.base import NO_LABEL, Priority
from controllers.barriers.condition import row_bound
from controllers.barriers.gaps import GapRows
from controllers.barriers.joint_travel import JointTravelBarrier
from controllers.barriers.load import LoadBarrier
from controllers.barriers.singularity import SingularityBarrier
from controllers.barriers.speed import JointSpeedBarrier, approach_rate
from controllers.barriers.table import FIRST, LABEL, LOWER, PRIORITY, SOURCE, RowTable
from controllers.barriers.torque import TorqueBarrier
from controllers.compiled import compiled
from controllers.models import ArmMotion
from controllers.models.manipulability import Scratch, make_scratch, manipulability
from controllers.vectors import Array

KINDS = (JointTravelBarrier, JointSpeedBarrier, TorqueBarrier, LoadBarrier, SingularityBarrier)

# The constants have a row for each joint, which starts with the `Condition` of its travel.
_LOW, _HIGH, _SPEED, _TORQUE, _WATCHED, _PER_TORQUE = range(6, 12)
# Two more rows start with the conditions of the load and of the singularity.
_LOAD, _SINGULAR = -2, -1
_ROOM, _SCALE, _AXES, _CORNER = range(6, 10)
_PRIORITIES = tuple(
    map(float, (Priority.TRAVEL, Priority.SPEED, Priority.TORQUE, Priority.POSTURE))
)


class LimitRows:
    """Takes at most one barrier of each of the `KINDS`."""

    def __init__(self, barriers: Sequence[Any], joints: int) -> None:
        found = {type(barrier): barrier for barrier in barriers}
        travel, speed, torque, self._load, singular = (found.get(kind) for kind in KINDS)
        for barrier in barriers:
            checks.require_joints(type(barrier).__name__, barrier.joints, joints)
        self._constants = constants = np.zeros((joints + 2, 12))
        each = constants[:joints]
        each[:, _LOW], each[:, _HIGH : _WATCHED + 1] = -np.inf, np.inf
        if travel:
            each[:, :6] = travel.joint_conditions
            each[:, _LOW], each[:, _HIGH] = travel.range
        if speed:
            each[:, _SPEED] = speed.allowed
        if torque:
            each[:, _TORQUE] = torque.allowed
        if load := self._load:
            each[:, _WATCHED], each[:, _PER_TORQUE] = load.watched, load.gap_per_torque
            constants[_LOAD, : _ROOM + 1] = *load.law.condition(), load.unloaded_gap
        if singular:
            constants[_SINGULAR, : _CORNER + 1] = *singular.conditions[0], *singular.constants
        self._at_singularity = GapRows([singular], joints) if singular else None
        self._scratch = make_scratch(joints, int(constants[_SINGULAR, _AXES]))
        self._most = 8 * joints + 1

    def warm_up(self, arm: ArmMotion) -> None:
        """Compile the parts that only a heavy push would reach."""
        if self._at_singularity:
            self._at_singularity.rows(arm)
        if self._load:
            table = RowTable(len(arm.position), self._most)
            self._fill_load(self._load, arm, table, (1.0, 0.0, 1.0))

    def _fill_load(self, load: LoadBarrier, arm: ArmMotion, table: RowTable, timing: tuple) -> None:
        state = arm.velocity, arm.acceleration, *load.model.static_torque(arm)
        table.count = _fill_load(self._constants, timing, *state, table.data, table.count)

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        table.reserve(self._most)
        timing = arm.timestep, arm.memory, approach_rate(arm)
        state = arm.position, arm.velocity, arm.acceleration
        dynamics = arm.tool_jacobian, arm.mass_matrix, arm.coasting_torque
        table.count, loaded, singular = _fill(
            self._constants, timing, *state, *dynamics, self._scratch, table.data, table.count
        )
        if loaded and self._load:
            self._fill_load(self._load, arm, table, timing)
        if singular and self._at_singularity:
            table.append(self._at_singularity.rows(arm))


def _begin(table: Array, row: int, gap: float, rate: float, priority: float) -> None:
    """A row with no coefficients yet."""
    for column in range(table.shape[1]):
        table[row, column] = 0.0
    table[row, 0], table[row, 1] = gap, rate
    table[row, PRIORITY], table[row, LABEL], table[row, SOURCE] = priority, NO_LABEL, -1.0


def _bound(constants: Array, at: int, table: Array, row: int, timing: tuple, last: Array) -> None:
    c = constants[at]
    condition = c[0], c[1], c[2], c[3], c[4], c[5]
    table[row, LOWER] = row_bound(condition, table, row, timing[0], timing[1], last)


@compiled
def _fill(
    constants: Array,
    timing: tuple[float, float, float],
    position: Array,
    velocity: Array,
    last: Array,
    jacobian: Array,
    mass: Array,
    coasting: Array,
    scratch: Scratch,
    table: Array,
    row: int,
) -> tuple[int, bool, bool]:
    """Gives the next free row, and whether the load's and the singularity's rows are left to do."""
    (timestep, memory, rate), (travel, speed, torque, posture) = timing, _PRIORITIES
    loaded = singular = False
    for j in range(len(position)):
        loaded = loaded or abs(coasting[j]) > constants[j, _WATCHED]
        for sign in (1.0, -1.0):
            gap = (
                position[j] - constants[j, _LOW] if sign > 0 else constants[j, _HIGH] - position[j]
            )
            if gap < np.inf:
                _begin(table, row, gap, sign * velocity[j], travel)
                table[row, FIRST + j] = sign
                _bound(constants, j, table, row, timing, last)
                row += 1
            if constants[j, _SPEED] < np.inf:
                _begin(table, row, 0.0, 0.0, speed)
                lower = -rate * (constants[j, _SPEED] + sign * velocity[j])
                lower += memory * (sign * last[j] * (1 - rate * timestep) - lower)
                table[row, FIRST + j], table[row, LOWER] = sign, lower
                row += 1
            if constants[j, _TORQUE] < np.inf:
                _begin(table, row, 0.0, 0.0, torque)
                for i in range(len(position)):
                    table[row, FIRST + i] = sign * mass[j, i]
                table[row, LOWER] = -constants[j, _TORQUE] - sign * coasting[j]
                row += 1
    c = constants[_SINGULAR]
    if c[_SCALE]:
        _begin(table, row, 0.0, 0.0, posture)
        gradient = table[row, FIRST:LOWER]
        value = manipulability(jacobian, int(c[_AXES]), c[_SCALE], gradient, scratch)
        table[row, 0], singular = value - c[_ROOM], value < c[_CORNER]
        for j in range(len(position)):
            table[row, 1] += table[row, FIRST + j] * velocity[j]
        _bound(constants, _SINGULAR, table, row, timing, last)
        row += not singular
    return row, loaded, singular


@compiled
def _fill_load(
    constants: Array,
    timing: tuple[float, float, float],
    velocity: Array,
    last: Array,
    torque: Array,
    slope: Array,
    table: Array,
    row: int,
) -> int:
    for j in range(len(velocity)):
        for sign in (1.0, -1.0):
            scale = sign * constants[j, _PER_TORQUE]
            _begin(table, row, constants[_LOAD, _ROOM] + scale * torque[j], 0.0, _PRIORITIES[3])
            for i in range(len(velocity)):
                table[row, FIRST + i] = scale * slope[j, i]
                table[row, 1] += scale * slope[j, i] * velocity[i]
            _bound(constants, _LOAD, table, row, timing, last)
            row += scale != 0.0
    return row
