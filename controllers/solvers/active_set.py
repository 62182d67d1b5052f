"""Goldfarb and Idnani's dual active-set method, compiled, with a cap on its work.

It only ever works on the few rows that bind, so a conflict among hundreds costs little.
"""

import math

import numpy as np

from controllers.barriers.table import FIRST, LABEL, LOWER, PRIORITY, RowTable
from controllers.compiled import compiled, copy_matrix, invert
from controllers.solvers.base import COST_STEP, IDLE, TOLERANCE, Answer
from controllers.vectors import Array

_MOST_ROWS = 32  # in the working set; further rows that may give way are left out
_MOST_STEPS = 100  # that add or drop a row

# The table's columns for a gap's rate and drift are spent by now. They take by how much the wanted
# acceleration misses the row, and whether the row is in the working set.
_DEFICIT, _TAKEN = 1, 2
# A row of the working set: what an `Answer` has, then 1 / its weight, its shift, and H⁻¹ aᵢ.
_MULTIPLIER, _ROW, _SOFTNESS, _SHIFT, _WAY = 0, 1, 5, 6, 7


class ActiveSet:
    def __init__(self, size: int) -> None:
        self._change, self._working = np.zeros(size), np.zeros((_MOST_ROWS + 1, _WAY + size))
        self._scratch = np.zeros((size, size)), np.zeros((_MOST_ROWS + 1, _MOST_ROWS + 1))

    def solve(
        self, hessian: Array, wanted: Array, table: RowTable, level: float, cost: float
    ) -> Answer | None:
        own = self._change, self._working, *self._scratch
        count = _solve(hessian, wanted, table.data, table.count, level, cost, *own)
        if count > 0:
            return wanted + self._change, self._working[:count, :_SOFTNESS].tolist()
        return None if count else (wanted, [])


@compiled
def _solve(
    hessian: Array,
    wanted: Array,
    table: Array,
    rows: int,
    level: float,
    cost: float,
    change: Array,
    working: Array,
    inverse: Array,
    factor: Array,
) -> int:
    """Write δ into `change`. Gives the number of binding rows, which are in `working`, or −1."""
    for row in range(rows):
        if not _note_deficit(table, row, wanted):
            return -1
    steps, count, change[:] = _MOST_STEPS, 0, 0.0
    while count >= 0:
        row = _most_broken(table, rows, level, change, (_MOST_ROWS - count) / len(change))
        if row < 0:
            return _report(table, working, count) if _holds(table, rows, level, change) else -1
        if steps == _MOST_STEPS:
            copy_matrix(hessian, inverse)
            invert(inverse)
        priority = table[row, PRIORITY]
        softness = 1 / (cost * COST_STEP**priority) if priority <= level else 0.0
        count, steps = _take(
            table, row, softness, hessian, inverse, working, count, factor, change, steps
        )
    return -1


def _take(
    table: Array,
    row: int,
    softness: float,
    hessian: Array,
    inverse: Array,
    working: Array,
    count: int,
    factor: Array,
    change: Array,
    steps: int,
) -> tuple[int, int]:
    """Add a broken row to the working set, and drop those that it makes needless.

    Gives the set's new size, which is −1 if the rows contradict each other, and the steps left.
    """
    size, factored = len(change), count
    if count == _MOST_ROWS:
        return -1, steps
    working[count, _MULTIPLIER], working[count, _ROW], table[row, _TAKEN] = 0.0, row, 1.0
    working[count, _SOFTNESS] = softness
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
            return -1, steps
        for index in range(count + 1):
            working[index, _MULTIPLIER] += length * working[index, _SHIFT]
        for j in range(size):
            change[j] += length * working[_MOST_ROWS, _WAY + j]
        if leaving < 0:
            return count + 1, steps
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
    table[row, _DEFICIT], table[row, _TAKEN] = deficit if largest >= IDLE else -1e300, 0.0
    return not math.isnan(deficit)


def _most_broken(table: Array, rows: int, level: float, change: Array, room: float) -> int:
    """`room` is what the working set has left for each joint. The last of it is for the rows that
    may not give way, and the one before for those that give way last."""
    found, most = -1, 1e-9
    for row in range(rows):
        missed, priority = _missed(table, row, change), table[row, PRIORITY]
        needs = 0.0 if priority > level else 1.0 if priority > level - 1 else 1.5
        if missed > most and not table[row, _TAKEN] and (room > needs or not needs):
            found, most = row, missed
    return found


def _holds(table: Array, rows: int, level: float, change: Array) -> bool:
    """Whether rounding has left the working set's rows met, where they may not give way."""
    for row in range(rows):
        if table[row, _TAKEN] and table[row, PRIORITY] > level:  # noqa: SIM102 (the test is dear)
            if not _missed(table, row, change) <= TOLERANCE + 1e-7 * abs(table[row, _DEFICIT]):
                return False
    return True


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
