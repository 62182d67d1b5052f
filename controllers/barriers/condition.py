"""The exponential barrier condition ḧ + k2 ḣ + k1 h ≥ 0, solved for the acceleration."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from controllers.compiled import compiled
from controllers.vectors import Array

_SETTING_OFF = 0.05  # s, the least time in which a recovery reaches its speed


class Condition(NamedTuple):
    """The constants of one row."""

    k1: float
    slow: float  # 1/s, the roots of s² + k2 s + k1, negated
    fast: float
    easing: float  # 1/m; bends the approach into constant braking
    floor: float  # m; deeper than this counts as this, which caps the speed of recovery
    bend: float  # 1/m: 1/r for the squared form, 0 for the distance form


def least_acceleration(
    condition: Sequence[float], gap: float, rate: float, drift: float, timestep: float
) -> float:
    """The least controlled part of the gap's acceleration that meets the condition.

    `gap` is the distance beyond the safe distance, `rate` its derivative, and `drift` its second
    derivative with no control. All are measured one step ahead, along the coasting motion.
    docs/method.md has the derivation.
    """
    k1, slow, fast, easing, floor, bend = condition
    slope = 1.0
    if bend and gap > 0.0:  # h = (ρ² − r²) / 2r outside r, and ρ − r inside
        slope += bend * gap
        gap *= 0.5 + 0.5 * slope
        drift = slope * drift + bend * rate * rate
        rate *= slope
    # Step back to the present sample, and to the rate between the last two samples.
    gap -= timestep * rate
    rate -= 1.5 * timestep * drift
    if gap < 0.0:  # the way out has a bounded speed, and picks it up gently
        k2 = slow + fast
        outwards = -k1 * max(gap, floor) - k2 * max(rate, 0.0)
        outwards = min(outwards, -floor * k1 / (k2 * _SETTING_OFF))
        return (outwards - k2 * min(rate, 0.0) - drift) / slope
    if easing:
        root = math.sqrt(1.0 + easing * gap)
        slow, k1 = slow / root, 2.0 * k1 / (1.0 + root)
    return -(drift + (slow + fast) * rate + k1 * gap) / slope


def allowed_speed(condition: Sequence[float], gap: float, timestep: float) -> float:
    """The greatest speed of approach [m/s] that the condition allows at `gap` [m], or less."""
    if gap <= 0.0:
        return 0.0
    speed = 2.0 * condition[1] * gap / (1.0 + math.sqrt(1.0 + condition[3] * gap))
    return 0.5 * speed if condition[5] else speed


@compiled
def solve_gaps(conditions: Array, gaps: Array, timestep: float, lower: Array) -> None:
    """Fill `lower` (m,) for conditions (m, 6) and the gaps, rates and drifts in `gaps`."""
    for row in range(len(gaps)):
        c, gap, rate, drift = conditions[row], gaps[row, 0], gaps[row, 1], gaps[row, 2]
        lower[row] = least_acceleration(
            (c[0], c[1], c[2], c[3], c[4], c[5]), gap, rate, drift, timestep
        )
