"""CVXPY with Clarabel: the problem as one would write it on paper. Too slow for 1 kHz."""

import warnings

import cvxpy
import numpy as np

from controllers.solvers.base import Solution, unit_rows
from controllers.vectors import Array


class CvxpySolver:
    def __init__(self) -> None:
        self._problems: dict[tuple[int, ...], cvxpy.Problem] = {}  # compiled once for each size

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()  # a copy starts anew, as Clarabel's own objects cannot be copied

    def solve(self, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
        if matrix.shape not in self._problems:
            self._problems[matrix.shape] = _state_problem(*matrix.shape)
        problem = self._problems[matrix.shape]
        given = problem.param_dict
        given["matrix"].value, given["lower"].value, lengths = unit_rows(matrix, lower)
        given["root"].value = np.linalg.cholesky(hessian).T
        try:
            with warnings.catch_warnings():  # the status says the same
                warnings.simplefilter("ignore")
                # A warm start now and then makes Clarabel's answer badly wrong.
                problem.solve(solver=cvxpy.CLARABEL, warm_start=False)
        except cvxpy.SolverError:
            return None
        if problem.status != cvxpy.OPTIMAL:
            return None
        return Solution(problem.var_dict["x"].value, problem.constraints[0].dual_value / lengths)


def _state_problem(rows: int, size: int) -> cvxpy.Problem:
    x = cvxpy.Variable(size, name="x")
    root = cvxpy.Parameter((size, size), name="root")
    matrix = cvxpy.Parameter((rows, size), name="matrix")
    lower = cvxpy.Parameter(rows, name="lower")
    return cvxpy.Problem(cvxpy.Minimize(cvxpy.sum_squares(root @ x) / 2), [matrix @ x >= lower])
