"""Keeps the arm in poses where its motors can hold a stated push, from any direction."""

import math
from typing import NamedTuple

import numpy as np

from controllers.barriers.base import Barrier
from controllers.barriers.condition import bound_row
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import FIRST, Priority, RowTable, begin_row
from controllers.compiled import compiled
from controllers.models import ArmMotion, UrdfArm
from controllers.models.statics import column, gravity_torque, lever_slope
from controllers.vectors import Array, dot

STATED_PUSH = "the stated push"  # its name in `Setpoint.held_by`
_BRAKING_SHARE = 0.05  # of each torque limit, that is left to brake with under the worst push
_WEIGHT = 1.1  # the links may be this much heavier than the model says
INERTIA = 2 * _WEIGHT - 1  # when an acceleration reverses, so does the error that was learnt of it
_CATCH_UP = 0.3  # s, in which to take out the momentum that a joint gains while its torque ramps
_LEAST_LEVER = 0.1  # m; a joint whose axis passes through the tool still needs a scale
_PRIORITY = float(Priority.POSTURE)


class Holdable(NamedTuple):
    """The largest push that a pose allows."""

    size: float
    joint: str  # that gives way first


class Strength:
    """How much of its motors an arm may spend on holding a push.

    A force F and a torque T, in any directions and mixed so that (f/F)² + (t/T)² ≤ 1, load joint j
    by at most L = √(F² |Jv|² + T² |Jω|²), for its columns of the Jacobian. A pose holds them if

        L + ramp · L² + 1.1 |G| ≤ share · limit.

    Args:
        model: the arm, with its torque limits.
        reserve: the share of those that is left to the tracker.
        torque_rate: (n,) at which the planned torques may change [N·m/s].
    """

    def __init__(self, model: UrdfArm, reserve: float, torque_rate: Array) -> None:
        self.model, self.share = model, max(1 - reserve - _BRAKING_SHARE, 0.0)
        self.ramp = 1 / (2 * torque_rate * _CATCH_UP)  # a sudden L leaves a momentum L² / (2 rate)

    def holdable(self, pose: Array, force: float, torque: float = 0.0) -> Holdable:
        """The largest multiple of `force` [N] and `torque` [N·m] that the (n,) `pose` holds."""
        arm, limits = self.model.at_rest(pose), self.model.torque_limits
        limited = np.isfinite(limits)
        spare = self.share * np.where(limited, limits, 0.0) - _WEIGHT * np.abs(arm.coasting_torque)
        spare = spare.clip(0.0)
        allowed = 2 * spare / (1 + np.sqrt(1 + 4 * self.ramp * spare))
        load = np.linalg.norm(np.repeat([force, torque], 3)[:, None] * arm.tool_jacobian, axis=0)
        multiples = np.where(limited, allowed / load.clip(1e-12), math.inf)
        return Holdable(float(multiples.min()), self.model.joint_names[int(multiples.argmin())])


class PushBarrier(Barrier):
    """Keeps the condition of `Strength` for a `force` [N] and a `torque` [N·m] on the tool.

    It depends on the pose alone. `LoadBarrier` sees only the push that acts now, which may lead
    the arm to where it is weak against the next one.
    """

    def __init__(self, strength: Strength, force: float, torque: float, law: BarrierLaw) -> None:
        self.model = model = strength.model
        self.law, self.joint_count = law, model.joints
        allowed = strength.share * model.torque_limits
        # Loads grow with the lever, so this turns spare torque into about the tool's travel.
        scales = model.levers(model.tool_hull).clip(_LEAST_LEVER) / allowed.clip(1e-9)
        self._constants = np.array([*law.condition(), force**2, torque**2])
        self._joints = np.array([allowed, scales, strength.ramp])
        self._gravity = np.zeros((model.joints + 1, model.joints))

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        table.count = _fill(
            table.reserve(2 * arm.joints),
            table.count,
            self._constants,
            self._joints,
            self._gravity,
            self.model.weights,
            arm.frames,
            arm.twists,
            arm.tool_jacobian,
            arm.velocity,
            arm.acceleration,
            arm.timestep,
            arm.memory,
        )

    def name_of(self, source: int) -> str:
        return STATED_PUSH


@compiled
def _fill(
    table: Array,
    row: int,
    constants: Array,
    joints: Array,
    gravity: Array,
    weights: Array,
    frames: Array,
    twists: Array,
    jacobian: Array,
    velocity: Array,
    last: Array,
    timestep: float,
    memory: float,
) -> int:
    """`constants` is the `Condition`, F² and T². `joints` (3, n) has each one's allowed torque,
    scale and ramp. The gaps' curvature is left out, which costs a few mm at speed."""
    gravity_torque(weights, frames, twists, gravity)
    for j in range(len(velocity)):
        allowed, scale, ramp = joints[0, j], joints[1, j], joints[2, j]
        if scale == 0.0:
            continue
        lever, axis = column(jacobian, 0, j), column(jacobian, 3, j)
        load = math.sqrt(constants[6] * dot(lever, lever) + constants[7] * dot(axis, axis))
        growth = (1 + 2 * ramp * load) * constants[6] / max(load, 1e-9)
        for weight in (_WEIGHT, -_WEIGHT):
            spare = allowed - load - ramp * load * load - weight * gravity[-1, j]
            begin_row(table, row, scale * spare, _PRIORITY, j)
            for i in range(len(velocity)):
                slope = growth * dot(lever, lever_slope(jacobian, j, i)) + weight * gravity[j, i]
                table[row, FIRST + i] = -scale * slope
                table[row, 1] -= scale * slope * velocity[i]
            bound_row(constants, table, row, timestep, memory, last)
            row += 1
    return row
