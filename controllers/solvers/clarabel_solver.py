"""Clarabel, an interior-point method, called directly."""

import clarabel
import numpy as np
from scipy.sparse import csc_matrix

from controllers.solvers.base import Solution, unit_rows
from controllers.vectors import Array


class ClarabelSolver:
    def __init__(self) -> None:
        self._settings = clarabel.DefaultSettings()
        self._settings.verbose = False
        self._sparse: dict[tuple[int, ...], tuple[csc_matrix, csc_matrix]] = {}

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()  # a copy starts anew, as Clarabel's own objects cannot be copied

    def solve(self, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
        matrix, lower, lengths = unit_rows(matrix, lower)
        if matrix.shape not in self._sparse:  # building these costs more than solving
            full = np.triu(np.ones(hessian.shape)), np.ones(matrix.shape)
            self._sparse[matrix.shape] = csc_matrix(full[0]), csc_matrix(full[1])
        cost, rows = self._sparse[matrix.shape]
        cost.data, rows.data = hessian[np.tri(len(hessian), dtype=bool)], -matrix.T.ravel()
        cones = [clarabel.NonnegativeConeT(len(lower))]
        linear = np.zeros(len(hessian))
        answer = clarabel.DefaultSolver(cost, linear, rows, -lower, cones, self._settings).solve()
        if answer.status != clarabel.SolverStatus.Solved:
            return None
        return Solution(np.array(answer.x), np.array(answer.z) / lengths)
