"""How quickly a link's speed can follow a bound, which decides how early a person must slow it."""

import math
from typing import TypeAlias

from controllers.barriers.condition import FASTEST
from controllers.drives.servo import LAG_ERROR
from controllers.settings import Drive

Law: TypeAlias = tuple[float, float, float, float, float, float]
"""The rate at which a speed closes on its bound [1/s]; the share of its slack that a row leaves
from step to step; the timestep [s]; the reaction time [s]; the braking [m/s²]; and how long a
setpoint takes to reach the arm [s]."""

RATE, MEMORY, TIMESTEP, REACTION, BRAKING, DELAY = range(6)
URGENT = 2.0  # times the planned braking, that a row may ask for

_QUICKEST = 80.0  # 1/s; beyond this the steps of a tracker's readings are felt
_HARDEST = 8.0  # m/s², the most braking that is planned with
_SWIFTEST = 2.0  # m/s, that is planned with if the tool's limit is higher
_SETTLING = 3.0  # time constants for each of the law's poles, until a speed is on its bound


def law_for(drive: Drive, speed: float, braking: float, jerk: float) -> Law:
    """For a tool with this limit on its speed [m/s], that can brake with so much [m/s² and m/s³].

    If its jerk is limited, or a servo lags, the acceleration closes on its bound gradually too.
    """
    shedding = math.sqrt(2 * min(speed, _SWIFTEST) / jerk)  # s, to lose all speed at that jerk
    constant = max(shedding / (2 * _SETTLING - 1), drive.lag, drive.period / FASTEST, 1 / _QUICKEST)
    gradual = jerk < math.inf or drive.lag > 0
    return (
        1 / constant,
        gradual * math.exp(-drive.period / constant),
        drive.period,
        _SETTLING * (1 + gradual) * constant + LAG_ERROR * drive.lag,
        min(braking, _HARDEST),
        drive.delay + drive.period,
    )
