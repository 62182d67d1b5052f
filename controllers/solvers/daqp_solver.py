"""DAQP, a dual active-set method: exact, and the fastest on small dense problems."""

import daqp
import numpy as np

from controllers.solvers.base import Solution
from controllers.vectors import Array

_UNBOUNDED = 1e30  # DAQP's infinity


class DaqpSolver:
    def __init__(self) -> None:
        self._constants: dict[tuple[int, ...], tuple[Array, Array]] = {}

    def solve(self, hessian: Array, matrix: Array, lower: Array) -> Solution | None:
        if matrix.shape not in self._constants:
            rows, size = matrix.shape
            self._constants[matrix.shape] = np.zeros(size), np.full(rows, _UNBOUNDED)
        linear, upper = self._constants[matrix.shape]
        point, _, flag, info = daqp.solve(hessian, linear, matrix, upper, lower)
        # DAQP marks an active lower bound with a negative multiplier.
        return Solution(point, -info["lam"]) if flag == 1 else None
