"""The solvers' interface, and the check that every answer has to pass."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from controllers.vectors import Array

TOLERANCE = 1e-4  # by which an answer may miss a row, in the row's unit (m/s², mostly)
IDLE = 1e-9  # no joint can influence a row whose coefficients are all below this
COST_STEP = 10.0  # by which the cost of missing a row grows with each level of priority

Answer = tuple[Any, list[Any]]
"""The acceleration, and each binding row's multiplier, index, gap, priority and label."""


class Solution(NamedTuple):
    point: Array  # (n,)
    multipliers: Array  # (m,), not negative


class Solver(Protocol):
    def solve(self, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
        """Minimise ½ xᵀ hessian x subject to matrix · x ≥ lower; None if that fails."""


class TableSolver(Protocol):
    """What the safety QP asks of its solver."""

    def solve(
        self, hessian: Array, wanted: Any, table: Any, level: float, cost: float
    ) -> Answer | None:
        """Minimise ½ δᵀ H δ with the table's rows met by wanted + δ; None if that fails.

        A row whose priority p is at most `level` may be missed by s, for ½ cost · COST_STEP^p · s².
        If no row binds, the acceleration is `wanted` itself.
        """


def solve_checked(solver: Solver, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
    """The solver's answer, if it meets every row and closes the duality gap. NaNs do neither."""
    try:
        if (solution := solver.solve(hessian, matrix, lower)) is None:
            return None
        point, multipliers = np.asarray(solution[0], float), np.asarray(solution[1], float)
        cost = float(hessian.dot(point).dot(point))
        optimal = abs(cost - float(multipliers.dot(lower))) <= 1e-3 * cost + TOLERANCE
        met = min((matrix.dot(point) - lower).tolist()) >= -TOLERANCE
    except Exception:  # whatever a solver does, the arm must get its next command
        return None
    return Solution(point, multipliers) if optimal and met else None


def unit_rows(matrix: Array, lower: Array) -> tuple[Array, Array, Array]:
    """The rows scaled to unit length, as interior-point methods need, and their old lengths."""
    lengths = np.maximum(np.linalg.norm(matrix, axis=1), 1e-12)
    return matrix / lengths[:, None], lower / lengths, lengths
