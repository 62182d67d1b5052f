"""The whole-arm QP by Goldfarb and Idnani's dual active-set method, with a cap on its work.

It answers as `SafetyQP` does with a general solver, and the tests hold it against that. But it
only ever works on the few rows that bind, so a conflict among hundreds costs little.
"""

import math

import numpy as np

from controllers.barriers import Priority, Rows
from controllers.compiled import compiled, invert
from controllers.references.safety_qp import (
    FREE,
    IDLE,
    SOFT,
    SOFT_STEP,
    Outcome,
    SafetyQP,
    solved,
)
from controllers.solvers.base import TOLERANCE
from controllers.status import Status
from controllers.vectors import Array

_MOST_ROWS = 32  # in the working set; further rows that may give way are left out
_MOST_STEPS = 250  # that add or drop a row, over all levels of priority
_HARD = -1.0  # the level at which no row gives way
_NEVER = float(Priority.TORQUE)
_FAILED = -2.0


class ActiveSetQP(SafetyQP):
    def __init__(self, size: int) -> None:
        self._change, self._chosen = np.zeros(size), np.zeros(_MOST_ROWS + 1, dtype=np.int64)
        self._multipliers = np.zeros(_MOST_ROWS + 1)
        self._solve_rows(np.eye(size), self._change, Rows(np.zeros((0, size)), *np.zeros((4, 0))))

    def _solve_rows(self, hessian: Array, wanted: Array, rows: Rows) -> Outcome:
        matrix, answer = (
            np.ascontiguousarray(rows.matrix),
            (self._change, self._chosen, self._multipliers),
        )
        lower, priority = (
            np.ascontiguousarray(rows.lower),
            np.ascontiguousarray(rows.priority, float),
        )
        level, count = _solve(hessian, wanted, matrix, lower, priority, *answer)
        if level == _FAILED:
            return Outcome(Status.BRAKING)
        if not count:
            return FREE
        binding = zip(self._multipliers[:count].tolist(), self._chosen[:count].tolist())
        return solved(self._change.tolist(), rows, binding, level)


@compiled
def _solve(
    hessian: Array,
    wanted: Array,
    matrix: Array,
    lower: Array,
    priority: Array,
    change: Array,
    chosen: np.ndarray,
    multipliers: Array,
) -> tuple[float, int]:
    """Minimise ½ δᵀ H δ with matrix · (wanted + δ) ≥ lower, and write δ into `change`.

    If that cannot be had, the rows up to some priority give way at a quadratic cost. Gives that
    priority, and the number of binding rows, whose indices and multipliers are written.
    """
    inverse, deficit, top = hessian.copy(), lower.copy(), _NEVER
    invert(inverse)
    for row in range(len(lower)):
        largest = 0.0
        for j in range(len(wanted)):
            deficit[row] -= matrix[row, j] * wanted[j]
            largest = max(largest, abs(matrix[row, j]))
        if math.isnan(deficit[row]):
            return _FAILED, 0
        if largest < IDLE:  # no joint can influence it
            deficit[row] = -math.inf
        top = max(top, priority[row])

    level, steps = _HARD, _MOST_STEPS
    while level < top and steps > 0:
        count, steps, blocked = _search(
            inverse, matrix, deficit, priority, level, steps, change, chosen, multipliers
        )
        if count >= 0:
            return level, count
        level = max(level + 1.0, blocked)
    return _FAILED, 0


def _search(
    inverse: Array,
    matrix: Array,
    deficit: Array,
    priority: Array,
    level: float,
    steps: int,
    change: Array,
    chosen: np.ndarray,
    multipliers: Array,
) -> tuple[int, int, float]:
    """Add the most broken row to the working set, until none is broken.

    Gives the size of the set, or −1 and the lowest priority among the rows that contradict each
    other; and the steps that are left.
    """
    size, count, factored = len(change), 0, 0
    ways, softness = np.zeros((len(chosen), size)), np.zeros(len(chosen))  # H⁻¹ aᵢ, and 1 / weight
    factor, shift = np.zeros((len(chosen), len(chosen))), np.zeros(len(chosen))
    taken = np.zeros(len(deficit), dtype=np.bool_)
    change[:] = 0.0
    while True:
        row = _most_broken(
            matrix, deficit, priority, level, change, taken, count + size < _MOST_ROWS
        )
        if row < 0 or count == _MOST_ROWS:
            sound = row < 0 and _holds(matrix, deficit, priority, level, change)
            return (count if sound else -1), steps, level
        chosen[count], multipliers[count], taken[row] = row, 0.0, True
        softness[count] = 1 / (SOFT * SOFT_STEP ** priority[row]) if priority[row] <= level else 0.0
        for i in range(size):
            ways[count, i] = _dot(inverse, i, matrix[row])
        while True:
            steps -= 1
            for index in range(factored, count + 1):
                _extend(factor, matrix, chosen, ways, softness, index)
            factored = count
            length, leaving = _step(factor, multipliers, count, shift)
            missed = deficit[row] - _dot(matrix, row, change) - softness[count] * multipliers[count]
            if factor[count, count] > 0.0 and missed / factor[count, count] ** 2 <= length:
                length, leaving = missed / factor[count, count] ** 2, -1
            if length == math.inf or steps <= 0:
                blocked = priority[row]
                for index in range(count):
                    if shift[index] > 1e-9 and not softness[index]:
                        blocked = min(blocked, priority[chosen[index]])
                return -1, steps, blocked
            for index in range(count + 1):
                multipliers[index] += length * shift[index]
                for j in range(size):
                    change[j] += length * shift[index] * ways[index, j]
            if leaving < 0:
                count = factored = count + 1
                break
            taken[chosen[leaving]] = False
            for index in range(leaving, count):
                chosen[index], multipliers[index] = chosen[index + 1], multipliers[index + 1]
                softness[index] = softness[index + 1]
                for j in range(size):
                    ways[index, j] = ways[index + 1, j]
            count, factored = count - 1, leaving


def _dot(matrix: Array, row: int, vector: Array) -> float:
    total = 0.0
    for j in range(len(vector)):
        total += matrix[row, j] * vector[j]
    return total


def _most_broken(
    matrix: Array,
    deficit: Array,
    priority: Array,
    level: float,
    change: Array,
    taken: np.ndarray,
    has_room: bool,
) -> int:
    found, most = -1, 1e-9
    for row in range(len(deficit)):
        missed = deficit[row] - _dot(matrix, row, change)
        if missed > most and not taken[row] and (has_room or priority[row] > level):
            found, most = row, missed
    return found


def _holds(matrix: Array, deficit: Array, priority: Array, level: float, change: Array) -> bool:
    """Whether rounding has left the rows that may not give way met."""
    for row in range(len(deficit)):
        allowed = TOLERANCE + 1e-7 * abs(deficit[row])
        if priority[row] > level and not deficit[row] - _dot(matrix, row, change) <= allowed:
            return False
    return True


def _extend(
    factor: Array, matrix: Array, chosen: np.ndarray, ways: Array, softness: Array, row: int
) -> None:
    """One more row of the Cholesky factor of A H⁻¹ Aᵀ + diag(softness), over the working set.

    Its diagonal is zero if the row depends on those before it.
    """
    own = left = _dot(matrix, chosen[row], ways[row])
    for i in range(row):
        value = _dot(matrix, chosen[i], ways[row])
        for j in range(i):
            value -= factor[row, j] * factor[i, j]
        factor[row, i] = value / factor[i, i]
        left -= factor[row, i] ** 2
    factor[row, row] = math.sqrt((left if left > 1e-12 * own else 0.0) + softness[row])


def _step(factor: Array, multipliers: Array, count: int, shift: Array) -> tuple[float, int]:
    """How the set's multipliers `shift` as the new row's grows by one; how far that can go before
    one of them reaches zero, and which."""
    shift[count], length, leaving = 1.0, math.inf, -1
    for i in range(count - 1, -1, -1):
        value = 0.0
        for j in range(i + 1, count + 1):
            value -= factor[j, i] * shift[j]
        shift[i] = value / factor[i, i]
        if shift[i] < -1e-12 and multipliers[i] < -length * shift[i]:
            length, leaving = -multipliers[i] / shift[i], i
    return length, leaving
