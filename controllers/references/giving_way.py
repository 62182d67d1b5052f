"""The QP's objective while the person is stronger than the motors, and just after.

Near the motors' limits the exact QP spends all of them on the least gain, and thrashes.
"""

import math

import numpy as np

from controllers.barriers import Priority
from controllers.models import ArmMotion
from controllers.references.qp import Slack
from controllers.vectors import Array

_SMOOTHING = 0.015  # s, the time constant of the acceleration
_JOINT_COST = 0.05  # m², so that no joint is thrown about for a small gain
_MOST_WANTED, _DAMPING = 8.0, 10.0  # rad/s² and 1/s: the admittance may only creep meanwhile
_COST = 0.1


def give_way(
    hessian: Array, wanted: Array, arm: ArmMotion, share: float
) -> tuple[Array, Array, Slack]:
    """The Hessian, wanted acceleration and slack. They tend to the usual as `share` falls to 0."""
    bounded = wanted * min(_MOST_WANTED / max(float(np.abs(wanted).max()), 1e-9), 1.0)
    goal = wanted + share * (bounded - _DAMPING * arm.velocity - wanted)
    goal += math.exp(-arm.timestep / _SMOOTHING) * (arm.acceleration - goal)
    return hessian + _JOINT_COST * np.eye(arm.joints), goal, Slack(float(Priority.WALL), _COST)
