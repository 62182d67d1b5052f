"""The solvers' interface, and the check that every answer has to pass."""

from typing import NamedTuple, Protocol

import numpy as np

from controllers.vectors import Array

TOLERANCE = 1e-4  # by which an answer may miss a row, in the row's unit (m/s², mostly)


class Solution(NamedTuple):
    point: Array  # (n,)
    multipliers: Array  # (m,), not negative


class Solver(Protocol):
    def solve(self, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
        """Minimise ½ xᵀ hessian x subject to matrix · x ≥ lower; None if that fails."""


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
