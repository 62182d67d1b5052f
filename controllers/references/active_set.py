"""The whole-arm QP by Goldfarb and Idnani's dual active-set method, with a cap on its work.

It answers as `SafetyQP` does with a general solver, and the tests hold it against that. But it
only ever works on the few rows that bind, so a conflict among hundreds costs little.
"""

import math

import numpy as np

from controllers.barriers.base import NO_LABEL, Priority
from controllers.barriers.speed import speed_plane
from controllers.barriers.table import FIRST, LABEL, LOWER, PRIORITY, RowTable
from controllers.compiled import compiled, copy_matrix, invert
from controllers.models import ArmMotion
from controllers.references.safety_qp import (
    FREE,
    IDLE,
    MOST_ROUNDS,
    SOFT,
    SOFT_STEP,
    Outcome,
    solved,
)
from controllers.solvers.base import TOLERANCE
from controllers.supervision.status import Status
from controllers.vectors import Array, Vec3, dot

_MOST_ROWS = 32  # in the working set; further rows that may give way are left out
_MOST_STEPS = 250  # that add or drop a row, over all levels of priority
_HARD, _FAILED = -1.0, -2.0  # levels: no row gives way, and there is no answer
_SPEED, _NEVER = float(Priority.SPEED), float(Priority.TORQUE)

# The table's columns for a gap's rate and drift are spent by now. They take by how much the wanted
# acceleration misses the row, and whether the row is in the working set.
_DEFICIT, _TAKEN = 1, 2
# A row of the working set: what `solved` takes, then 1 / its weight, its shift, and H⁻¹ aᵢ.
_MULTIPLIER, _ROW, _SOFTNESS, _SHIFT, _WAY = 0, 1, 5, 6, 7


class ActiveSetQP:
    def __init__(self, size: int) -> None:
        self._change, self._working = np.zeros(size), np.zeros((_MOST_ROWS + 1, _WAY + size))
        self._scratch = np.zeros((size, size)), np.zeros((_MOST_ROWS + 1, _MOST_ROWS + 1))
        still = ArmMotion.blank(size, 1.0)
        self.solve(np.eye(size), still.velocity, RowTable(size), still, still.tool_position, 1.0)

    def solve(
        self,
        hessian: Array,
        wanted: Array,
        table: RowTable,
        arm: ArmMotion,
        velocity: Vec3,
        limit: float,
    ) -> Outcome:
        """Within the table's rows, and a `limit` [m/s] on the tool, which has that `velocity`."""
        table.reserve(MOST_ROUNDS)
        speed = velocity, arm.linear_drift, limit, arm.timestep
        level, count = _solve(
            hessian,
            wanted,
            table.data,
            table.count,
            arm.tool_jacobian,
            speed,
            self._change,
            self._working,
            *self._scratch,
        )
        if not count:
            return Outcome(Status.BRAKING) if level == _FAILED else FREE
        return solved(self._change.copy(), self._working[:count, :_SOFTNESS].tolist(), level)


@compiled
def _solve(
    hessian: Array,
    wanted: Array,
    table: Array,
    rows: int,
    jacobian: Array,
    speed: tuple[Vec3, Vec3, float, float],
    change: Array,
    working: Array,
    inverse: Array,
    factor: Array,
) -> tuple[float, int]:
    """Minimise ½ δᵀ H δ with every row met by wanted + δ, and write δ into `change`.

    If that cannot be had, the rows up to some priority give way at a quadratic cost. Gives that
    priority, and the number of binding rows, which are left in `working`.
    """
    top, given = _NEVER, rows
    for row in range(rows):
        if not _note_deficit(table, row, wanted):
            return _FAILED, 0
        top = max(top, table[row, PRIORITY])
    copy_matrix(hessian, inverse)
    level, steps, count = _HARD, _MOST_STEPS, -1
    while level < top:
        if count < 0:  # start afresh
            count, change[:], table[:rows, _TAKEN] = 0, 0.0, 0.0
        row = _most_broken(table, rows, level, change, count + len(change) < _MOST_ROWS)
        if row < 0:
            if not _holds(table, rows, level, change):
                count, level = -1, level + 1.0
                continue
            gave_way = rows > given and _missed(table, rows - 1, change) > TOLERANCE
            if gave_way or not _add_speed_plane(table, rows, jacobian, speed, wanted, change):
                return level, _report(table, working, count)
            row, rows = rows, rows + 1
            if rows == given + MOST_ROUNDS:
                return max(level, _SPEED), _report(table, working, count)
        if steps == _MOST_STEPS:
            invert(inverse)
        count, steps, blocked = _take(
            table, row, level, hessian, inverse, working, count, factor, change, steps
        )
        if steps <= 0:
            break
        if count < 0:
            level = max(level + 1.0, min(blocked, top - 1.0))
    return _FAILED, 0


def _take(
    table: Array,
    row: int,
    level: float,
    hessian: Array,
    inverse: Array,
    working: Array,
    count: int,
    factor: Array,
    change: Array,
    steps: int,
) -> tuple[int, int, float]:
    """Add a broken row to the working set, and drop those that it makes needless.

    Gives the set's new size and the steps that are left. If the rows contradict each other, the
    size is −1, and the last number is the lowest priority among them.
    """
    size, priority, factored = len(change), table[row, PRIORITY], count
    if count == _MOST_ROWS:
        return -1, steps, level
    working[count, _MULTIPLIER], working[count, _ROW], table[row, _TAKEN] = 0.0, row, 1.0
    working[count, _SOFTNESS] = 1 / (SOFT * SOFT_STEP**priority) if priority <= level else 0.0
    for i in range(size):
        working[count, _WAY + i] = _times(table, row, inverse[i])
    while True:
        steps -= 1
        for index in range(factored, count + 1):
            _extend(factor, table, working, index)
        length, leaving = _find_shifts(factor, working, count)
        slope = _find_slope(hessian, table, working, count)
        factor[count, count] = math.sqrt(slope)
        missed = (
            _missed(table, row, change) - working[count, _SOFTNESS] * working[count, _MULTIPLIER]
        )
        if slope > 0.0 and missed / slope <= length:
            length, leaving = missed / slope, -1
        if length == math.inf or steps <= 0:
            for index in range(count):
                if working[index, _SHIFT] > 1e-9 and not working[index, _SOFTNESS]:
                    priority = min(priority, table[int(working[index, _ROW]), PRIORITY])
            return -1, steps, priority
        for index in range(count + 1):
            working[index, _MULTIPLIER] += length * working[index, _SHIFT]
        for j in range(size):
            change[j] += length * working[_MOST_ROWS, _WAY + j]
        if leaving < 0:
            return count + 1, steps, level
        table[int(working[leaving, _ROW]), _TAKEN] = 0.0
        for index in range(leaving, count):
            for column in range(_WAY + size):
                working[index, column] = working[index + 1, column]
        count, factored = count - 1, leaving


def _times(table: Array, row: int, vector: Array) -> float:
    total = 0.0
    for j in range(len(vector)):
        total += table[row, FIRST + j] * vector[j]
    return total


def _missed(table: Array, row: int, change: Array) -> float:
    return table[row, _DEFICIT] - _times(table, row, change)


def _note_deficit(table: Array, row: int, wanted: Array) -> bool:
    """False for a NaN. A row that no joint can influence counts as met."""
    deficit, largest = table[row, LOWER] - _times(table, row, wanted), 0.0
    for j in range(len(wanted)):
        largest = max(largest, abs(table[row, FIRST + j]))
    table[row, _DEFICIT] = deficit if largest >= IDLE else -1e300
    return not math.isnan(deficit)


def _most_broken(table: Array, rows: int, level: float, change: Array, has_room: bool) -> int:
    found, most = -1, 1e-9
    for row in range(rows):
        missed = _missed(table, row, change)
        if missed > most and not table[row, _TAKEN] and (has_room or table[row, PRIORITY] > level):
            found, most = row, missed
    return found


def _holds(table: Array, rows: int, level: float, change: Array) -> bool:
    """Whether rounding has left the working set's rows met, where they may not give way."""
    for row in range(rows):
        if table[row, _TAKEN] and table[row, PRIORITY] > level:  # noqa: SIM102 (the test is dear)
            if not _missed(table, row, change) <= TOLERANCE + 1e-7 * abs(table[row, _DEFICIT]):
                return False
    return True


def _add_speed_plane(
    table: Array,
    row: int,
    jacobian: Array,
    speed: tuple[Vec3, Vec3, float, float],
    wanted: Array,
    change: Array,
) -> bool:
    """Write a row that rules out the present answer, if that makes the tool too fast."""
    velocity, drift, limit, timestep = speed
    x, y, z = drift
    for j in range(len(change)):
        answer = wanted[j] + change[j]
        x, y, z = (
            x + jacobian[0, j] * answer,
            y + jacobian[1, j] * answer,
            z + jacobian[2, j] * answer,
        )
    normal, lower = speed_plane(velocity, (x, y, z), limit, timestep)
    if lower == -math.inf:
        return False
    for j in range(len(change)):
        table[row, FIRST + j] = dot(normal, (jacobian[0, j], jacobian[1, j], jacobian[2, j]))
    table[row, 0], table[row, LOWER] = 0.0, lower - dot(normal, drift)
    table[row, PRIORITY], table[row, LABEL] = _SPEED, NO_LABEL
    _note_deficit(table, row, wanted)
    return table[row, _DEFICIT] > -1e300


def _extend(factor: Array, table: Array, working: Array, index: int) -> None:
    """One more row of the Cholesky factor of A H⁻¹ Aᵀ + diag(softness), over the working set."""
    way = working[index, _WAY:]
    left = _times(table, int(working[index, _ROW]), way)
    for i in range(index):
        value = _times(table, int(working[i, _ROW]), way)
        for j in range(i):
            value -= factor[index, j] * factor[i, j]
        factor[index, i] = value / factor[i, i]
        left -= factor[index, i] ** 2
    factor[index, index] = math.sqrt(max(left, 1e-30) + working[index, _SOFTNESS])


def _find_shifts(factor: Array, working: Array, count: int) -> tuple[float, int]:
    """Note how the set's multipliers shift as the new row's grows by one. Gives how far that can go
    before one of them reaches zero, and which."""
    working[count, _SHIFT], length, leaving = 1.0, math.inf, -1
    for i in range(count - 1, -1, -1):
        shift = 0.0
        for j in range(i + 1, count + 1):
            shift -= factor[j, i] * working[j, _SHIFT]
        working[i, _SHIFT] = shift = shift / factor[i, i]
        if shift < -1e-12 and working[i, _MULTIPLIER] < -length * shift:
            length, leaving = -working[i, _MULTIPLIER] / shift, i
    return length, leaving


def _find_slope(hessian: Array, table: Array, working: Array, count: int) -> float:
    """How fast the new row is met as its multiplier grows; zero if it depends on the others.

    The answer's direction goes into the spare last row of `working`. The slope is summed from
    squares, as the factor's own diagonal loses it to rounding.
    """
    way, slope = working[_MOST_ROWS, _WAY:], 0.0
    way[:] = 0.0
    for index in range(count + 1):
        slope += working[index, _SHIFT] ** 2 * working[index, _SOFTNESS]
        for j in range(len(way)):
            way[j] += working[index, _SHIFT] * working[index, _WAY + j]
    for i in range(len(way)):
        for j in range(len(way)):
            slope += way[i] * hessian[i, j] * way[j]
    alone = _times(table, int(working[count, _ROW]), working[count, _WAY:])
    return slope if slope > 1e-14 * alone else 0.0


def _report(table: Array, working: Array, count: int) -> int:
    for index in range(count):
        row = int(working[index, _ROW])
        working[index, 2], working[index, 3] = table[row, 0], table[row, PRIORITY]
        working[index, 4] = table[row, LABEL]
    return count
