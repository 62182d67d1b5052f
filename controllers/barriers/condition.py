"""The exponential barrier condition ḧ + k2 ḣ + k1 h ≥ 0, solved for the acceleration."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from controllers.barriers.table import FIRST, LOWER
from controllers.compiled import compiled
from controllers.vectors import Array

FASTEST = 0.25  # the most that k2 · timestep may be; the sampling correction fails beyond it
_RAMP_TIME = 0.05  # s, the least time in which a recovery reaches its speed


class Condition(NamedTuple):
    """The constants of one row."""

    k1: float
    slow: float  # 1/s, the roots of s² + k2 s + k1, negated
    fast: float
    braking_scale: float  # 1/m; beyond its inverse, the approach is one of constant braking
    deepest: float  # m; a gap below this counts as this, which caps the speed of recovery
    curvature: float  # 1/m: 1/r for the squared form, 0 for the distance form


def sampled(
    condition: Sequence[float], timestep: float
) -> tuple[float, float, float, float, float, float]:
    """The condition, with its roots slowed as far as `timestep` [s] needs."""
    k1, slow, fast, braking_scale, deepest, curvature = condition
    if (slow + fast) * timestep <= FASTEST:
        return k1, slow, fast, braking_scale, deepest, curvature
    k2 = FASTEST / timestep
    root = min(slow, k2 / 2)
    deepest *= k1 / (slow + fast) * k2 / (root * (k2 - root))  # the same speed of recovery
    return (
        root * (k2 - root),
        root,
        k2 - root,
        braking_scale * (root / slow) ** 2,
        deepest,
        curvature,
    )


def least_acceleration(
    condition: Sequence[float], gap: float, rate: float, drift: float, timestep: float
) -> float:
    """The least controlled part of the gap's acceleration that meets the condition.

    `gap` is the distance beyond the safe distance, `rate` its derivative, and `drift` its second
    derivative with no control. All are measured one step ahead, along the coasting motion.
    docs/method.md has the derivation.
    """
    k1, slow, fast, braking_scale, deepest, curvature = condition
    if (slow + fast) * timestep > FASTEST:
        k1, slow, fast, braking_scale, deepest, curvature = sampled(condition, timestep)
    slope = 1.0
    if curvature and gap > 0.0:  # h = (ρ² − r²) / 2r outside r, and ρ − r inside
        slope += curvature * gap
        gap *= 0.5 + 0.5 * slope
        drift = slope * drift + curvature * rate * rate
        rate *= slope
    # Step back to the present sample, and to the rate between the last two samples.
    gap -= timestep * rate
    rate -= 1.5 * timestep * drift
    if gap < 0.0:  # the way out has a bounded speed, and picks it up gently
        k2 = slow + fast
        outwards = -k1 * max(gap, deepest) - k2 * max(rate, 0.0)
        outwards = min(outwards, -deepest * k1 / (k2 * _RAMP_TIME))
        return (outwards - k2 * min(rate, 0.0) - drift) / slope
    if braking_scale:
        root = math.sqrt(1.0 + braking_scale * gap)
        slow, k1 = slow / root, 2.0 * k1 / (1.0 + root)
    return -(drift + (slow + fast) * rate + k1 * gap) / slope


def allowed_speed(condition: Sequence[float], gap: float, timestep: float) -> float:
    """The greatest speed of approach [m/s] that the condition allows at `gap` [m], or less."""
    if gap <= 0.0:
        return 0.0
    _, slow, _, braking_scale, _, curvature = sampled(condition, timestep)
    speed = 2.0 * slow * gap / (1.0 + math.sqrt(1.0 + braking_scale * gap))
    return 0.5 * speed if curvature else speed


def bound_row(
    constants: Any, table: Array, row: int, timestep: float, memory: float, last: Array
) -> None:
    """Give a gap's row its `least_acceleration`, for `constants` that begin with a `Condition`.

    With some `memory`, that share of the slack that the `last` joint acceleration had must be left.
    The acceleration then closes on its bound gradually, which keeps the jerk small.
    """
    condition = constants[0], constants[1], constants[2], constants[3], constants[4], constants[5]
    gap, rate, drift = table[row, 0], table[row, 1], table[row, 2]
    table[row, LOWER] = least_acceleration(condition, gap, rate, drift, timestep)
    if memory:
        had = 0.0
        for joint in range(len(last)):
            had += table[row, FIRST + joint] * last[joint]
        gap, rate = gap - timestep * rate, rate - timestep * (drift + had)
        slack = had - least_acceleration(condition, gap, rate, drift, timestep)
        table[row, LOWER] += memory * slack


@compiled
def solve_gaps(
    conditions: Array, table: Array, timestep: float, memory: float, last: Array
) -> None:
    """`bound_row` for each of `conditions` (m, 6)."""
    for row in range(len(conditions)):
        bound_row(conditions[row], table, row, timestep, memory, last)
