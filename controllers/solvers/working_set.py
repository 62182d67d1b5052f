"""Solves for a table of rows with any general solver."""

from typing import Any

import numpy as np

from controllers import checks
from controllers.solvers.base import COST_STEP, IDLE, Answer, Solution, Solver, solve_checked
from controllers.vectors import Array

_FEW = 16  # rows; up to this many, picking a working set costs more than it saves
_MOST_ROUNDS = 24
_ACTIVE = 1e-6  # a multiplier above this pushes


class WorkingSet:
    """Of many rows, few bind. The solver sees the rows that bound in the last step, and those that
    an answer breaks. An answer that breaks none is the optimum over all of them."""

    def __init__(self, solver: Solver) -> None:
        checks.require_methods("a solver", solver, "solve")
        self._solver, self._warm = solver, np.zeros(0, dtype=int)

    def solve(
        self, hessian: Array, wanted: Any, table: Any, level: float, cost: float
    ) -> Answer | None:
        matrix, lower, gap, priority, label = table.rows()
        deficit = lower - matrix.dot(wanted)
        if (deficit <= 0.0).all():  # false for a NaN
            return wanted, []
        deficit[np.abs(matrix).max(axis=1) < IDLE] = -np.inf
        chosen = ~(deficit <= (-np.inf if len(deficit) <= _FEW else 0.0))
        if not chosen.any():
            return wanted, []
        chosen[self._warm[self._warm < len(chosen)]] = True
        chosen[deficit == -np.inf] = False
        softness = np.where(priority <= level, (cost * COST_STEP**priority) ** -0.5, 0.0)
        for _ in range(_MOST_ROUNDS):
            index = chosen.nonzero()[0]
            solution = self._solve(hessian, matrix[index], deficit[index], softness[index])
            if solution is None:
                break
            broken = (matrix.dot(solution.point) < deficit) > chosen
            if not broken.any():
                self._warm = index[solution.multipliers > _ACTIVE]
                rows = solution.multipliers, index, gap[index], priority[index], label[index]
                return wanted + solution.point, np.column_stack(rows).tolist()
            chosen |= broken
        return None

    def _solve(
        self, hessian: Array, matrix: Array, lower: Array, softness: Array
    ) -> Solution | None:
        """Each soft row gets an unknown of its own, by which it is missed."""
        size, soft = len(hessian), softness.nonzero()[0]
        if not len(soft):
            return solve_checked(self._solver, hessian, matrix, lower)
        wide = np.eye(size + len(soft))
        wide[:size, :size] = hessian
        found = solve_checked(
            self._solver, wide, np.hstack([matrix, np.diag(softness)[:, soft]]), lower
        )
        return found and Solution(found.point[:size], found.multipliers)
