"""Checks on what callers hand in. Each gives the plain value, or raises ParameterError."""

import math
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from controllers.errors import ParameterError

Item = TypeVar("Item")


def number(name: str, value: Any) -> float:
    """One finite number."""
    result = _as_float(name, value)
    if not math.isfinite(result):
        raise ParameterError(f"{name} must be finite, got {result}")
    return result


def positive(name: str, value: Any, or_zero: bool = False, or_infinite: bool = False) -> float:
    result = _as_float(name, value) if or_infinite else number(name, value)
    require_positive(name, result, or_zero=or_zero)
    return result


def numbers(name: str, values: Any, *sizes: int, finite: bool = True) -> list[float]:
    """Any iterable of numbers, with one of `sizes` if some are given. None may be NaN."""
    result = [_as_float(name, value) for value in items(name, values)]
    if sizes and len(result) not in sizes:
        raise ParameterError(f"{name} needs {' or '.join(map(str, sizes))} numbers, got {result}")
    if any(map(math.isnan, result)) or (finite and not all(map(math.isfinite, result))):
        raise ParameterError(f"{name} needs finite numbers, got {result}")
    return result


def per_joint(
    name: str, values: Any, joints: int | None = None, *, is_limit: bool = True
) -> np.ndarray:
    """One number for all `joints`, or one for each. A limit may be infinite, and others zero."""
    given = [values] if np.isscalar(values) else values
    sizes = [] if joints is None else sorted({1, joints})
    result = numbers(name, given, *sizes, finite=not is_limit)
    require_positive(name, *result, or_zero=not is_limit)
    return np.array(result * joints if joints and len(result) == 1 else result)


def items(name: str, values: Iterable[Item]) -> tuple[Item, ...]:
    """An iterable that can be gone through again, as a generator cannot."""
    try:
        iterator = None if isinstance(values, str | bytes) else iter(values)
    except TypeError:
        iterator = None
    if iterator is None:
        raise ParameterError(f"{name} must be a list, tuple or array, got {values!r}")
    return tuple(iterator)


def require_positive(name: str, *values: float, or_zero: bool = False) -> None:
    """Every value must be above zero, or with `or_zero` at it."""
    if not all(value >= 0 if or_zero else value > 0 for value in values):
        got = values[0] if len(values) == 1 else list(values)
        raise ParameterError(f"{name} must be {'at least' if or_zero else 'above'} 0, got {got}")


def require_methods(name: str, value: Any, *methods: str) -> None:
    for method in methods:
        if not callable(getattr(value, method, None)):
            raise ParameterError(f"{name} needs a method {method}(), which {value!r} lacks")


def require_joints(name: str, made_for: int | None, joints: int) -> None:
    if made_for not in (None, joints):
        raise ParameterError(f"{name} was made for {made_for} joints, but the arm has {joints}")


def _as_float(name: str, value: Any) -> float:
    try:
        if not isinstance(value, str | bytes):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ParameterError(f"{name}: {value!r} is not a number")
