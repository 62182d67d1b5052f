"""Compiles the few loops that run over every sphere and row of a whole arm."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from controllers.vectors import Array

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(*helpers: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorates a loop over arrays, which may call the plain functions `helpers`.

    Numba is imported at the first call, so the paper's controller never waits for it. It keeps
    the machine code on disk until the loop's own file changes: after editing a helper elsewhere,
    delete __pycache__. Set NUMBA_DISABLE_JIT=1 to step through such a loop in a debugger.
    """

    def decorate(function: Function) -> Function:
        machine_code = None

        @wraps(function)
        def call(*arguments: Any) -> Any:
            nonlocal machine_code
            if machine_code is None:
                import numba.extending

                for helper in helpers:
                    numba.extending.register_jitable(helper)
                machine_code = numba.njit(function, cache=True, error_model="numpy")
            return machine_code(*arguments)

        return cast(Function, call)

    return decorate


def invert(matrix: Array) -> float:
    """A helper: inverts a small positive definite matrix in place, and gives its determinant.

    Gauss-Jordan needs no pivoting on such a matrix, and is much faster than calling LAPACK.
    """
    determinant, size = 1.0, len(matrix)
    for k in range(size):
        pivot, matrix[k, k] = matrix[k, k], 1.0
        determinant *= pivot
        for j in range(size):
            matrix[k, j] /= pivot
        for i in range(size):
            if i != k:
                factor, matrix[i, k] = matrix[i, k], 0.0
                for j in range(size):
                    matrix[i, j] -= factor * matrix[k, j]
    return determinant
