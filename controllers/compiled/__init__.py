"""Compiles the loops that run over every hull, row and joint of a whole arm."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, wraps
from typing import Any, TypeVar, cast

from controllers.compiled.matrices import copy_matrix, invert

__all__ = ["compile_ahead", "compiled", "copy_matrix", "invert", "share_ready"]

Function = TypeVar("Function", bound=Callable[..., Any])

_in_use: dict[Callable[..., Any], bool] = {}  # each loop, and whether it has run as machine code
_rehearsed: ContextVar[list[Any] | None] = ContextVar("rehearsed", default=None)


def compiled(function: Function) -> Function:
    """Has Numba compile `function`, and the plain functions that it calls, at its first call.

    Numba is imported only then, so the paper's controller never waits for it. Compiled code checks
    no index and can make no array: callers check sizes, and lend it scratch arrays. Set
    NUMBA_DISABLE_JIT=1 to step through it in a debugger.
    """
    _in_use[function] = False

    def first_call(*arguments: Any) -> Any:
        if (calls := _rehearsed.get()) is not None:
            calls.append((function, arguments))
            return function(*arguments)
        from controllers.compiled.jit import jit

        # A partial can be pointed elsewhere, so later calls pass through no Python of ours.
        call.__setstate__((machine_code := jit(function), (), {}, vars(call)))
        result, _in_use[function] = machine_code(*arguments), True
        return result

    call: Any = wraps(function)(partial(first_call))
    return cast(Function, call)


def compile_ahead(work: Callable[[], object]) -> None:
    """Do `work` in plain Python to see which loops it needs, and compile those, the last first.

    A process that does like work meanwhile starts with the first, and the two meet halfway.
    """
    from controllers.compiled.jit import jit, types_of

    calls: list[Any] = []
    token = _rehearsed.set(calls)
    try:
        work()
    finally:
        _rehearsed.reset(token)
    needed = dict.fromkeys((function, types_of(arguments)) for function, arguments in calls)
    for function, types in reversed(needed):
        jit(function).compile(types)


def share_ready() -> float:
    """Of the loops that are imported, those that have been compiled or loaded."""
    ready = list(_in_use.values())
    return sum(ready) / max(len(ready), 1)
