"""Compiles the loops that run over every hull, row and joint of a whole arm."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from controllers.compiled.matrices import copy_matrix, invert

__all__ = ["compiled", "copy_matrix", "invert"]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Has Numba compile `function`, and the plain functions that it calls, at its first call.

    Numba is imported only then, so the paper's controller never waits for it. Compiled code checks
    no index and can make no array: callers check sizes, and lend it scratch arrays. Set
    NUMBA_DISABLE_JIT=1 to step through it in a debugger.
    """
    machine_code = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal machine_code
        if machine_code is None:
            from controllers.compiled.jit import jit

            machine_code = jit(function)
        return machine_code(*arguments)

    return cast(Function, call)
