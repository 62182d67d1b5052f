"""Compiles the loops that run over every hull, row and joint of a whole arm."""

import hashlib
import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from controllers.vectors import Array

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's runtime allocates arrays, but its counting of references is a third of these loops' time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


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
            machine_code = _compile(function)
        try:
            return machine_code(*arguments)
        except OSError:  # from Numba's disk cache, as on a full disk, before `function` ran
            machine_code = _compile(function, cache=False)
            return machine_code(*arguments)

    return cast(Function, call)


def _compile(function: Callable[..., Any], cache: bool = True) -> Callable[..., Any]:
    import numba.extending

    helpers = _called_by(function)
    for helper in helpers:
        if not hasattr(helper, "jitable"):
            numba.extending.register_jitable(**_OPTIONS)(helper).jitable = True
    function.__qualname__ += f"_{_digest([function, *helpers])}"
    try:
        return _loading_lightly(numba.njit(function, cache=cache, **_OPTIONS))
    except RuntimeError:  # neither the package's folder nor the home folder can be written
        return numba.njit(function, **_OPTIONS)


def _digest(functions: list[Callable[..., Any]]) -> str:
    """Of all that gets compiled in: the functions' files, and the constants that they import.

    Numba's disk cache goes by a function's name, and notices changes to its own file only.
    """
    files = sorted({inspect.getfile(function) for function in functions})
    used = {
        f"{function.__module__}.{name} = {value!r}"
        for function in functions
        for name in function.__code__.co_names
        if isinstance(value := function.__globals__.get(name), int | float | tuple)
    }
    parts = [*(Path(file).read_bytes() for file in files), *map(str.encode, sorted(used))]
    return hashlib.sha256(b"".join(parts)).hexdigest()[:8]


def _loading_lightly(dispatcher: Any) -> Any:
    """Before Numba reads its cache it imports all that it can compile, SciPy's BLAS included, which
    is a third of our start. Cached code needs only the runtime. A Numba that differs is left be."""
    from numba.core.runtime import rtsys

    cache = getattr(dispatcher, "_cache", None)
    if load := getattr(cache, "_load_overload", None):

        def load_overload(signature: Any, context: Any) -> Any:
            rtsys.initialize(context)
            return load(signature, context)

        cache.load_overload = load_overload  # type: ignore[union-attr]
    return dispatcher


def _called_by(function: Callable[..., Any]) -> set[Callable[..., Any]]:
    """The functions of this package or of its own module that `function` calls, at any depth."""
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    ours = ("controllers.", function.__module__)
    direct = {f for f in named if inspect.isfunction(f) and f.__module__.startswith(ours)}
    return direct.union(*map(_called_by, direct))


def copy_matrix(source: Array, target: Array) -> None:
    """target[:] = source, which Numba would do by way of a new array."""
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]


def invert(matrix: Array) -> float:
    """Inverts a small positive definite matrix in place, and gives its determinant.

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
