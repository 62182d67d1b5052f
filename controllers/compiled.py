"""Compiles the few loops that run over every sphere and row of a whole arm."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(*helpers: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorates a loop over arrays, which may call the plain functions `helpers`.

    Numba is imported at the first call, so the paper's controller never waits for it. It keeps
    the machine code on disk until the loop's file changes, so helpers belong in that same file.
    Set NUMBA_DISABLE_JIT=1 to step through such a loop in a debugger.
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
