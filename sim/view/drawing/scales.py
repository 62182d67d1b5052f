"""Round numbers for axes, grids and scale bars."""

import math

_STEPS = (1, 2, 5, 10)


def round_up(value: float, steps: tuple[float, ...] = _STEPS) -> float:
    """The least of `steps`, times a power of ten, that is at least the positive `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in steps if step * power >= value * (1 - 1e-9))


def round_down(value: float) -> float:
    return 1 / round_up(1 / value)


def millimetres(metres: float) -> str:
    if not math.isfinite(metres):
        return "–"
    digits = 2 if abs(metres) < 1e-3 else 1 if abs(metres) < 1 else 0
    return f"{1e3 * metres:.{digits}f} mm".replace("-", "−")
