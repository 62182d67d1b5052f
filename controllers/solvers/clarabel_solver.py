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

    def solve(self, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
        matrix, lower, lengths = unit_rows(matrix, lower)
        answer = clarabel.DefaultSolver(
            csc_matrix(np.triu(hessian)),
            np.zeros(len(hessian)),
            csc_matrix(-matrix),
            -lower,
            [clarabel.NonnegativeConeT(len(lower))],
            self._settings,
        ).solve()
        if answer.status != clarabel.SolverStatus.Solved:
            return None
        return Solution(np.array(answer.x), np.array(answer.z) / lengths)
