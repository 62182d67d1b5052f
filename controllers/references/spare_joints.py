"""Lets a push on a link move the joints that the tool does not need."""

import math
from collections.abc import Sequence

import numpy as np

from controllers.collision.gaps import body_pose, point_velocity
from controllers.compiled import compiled, invert
from controllers.models import ArmMotion
from controllers.models.statics import column
from controllers.references.objective import POSTURE_RATE
from controllers.vectors import ZERO, Array, add, dot

_GYRATION = 0.05  # m, the radius that gives a link inertia about its own axis
_HELD = 1e4  # times the mass, with which the tool resists
_LEAST = 0.01  # m/s; a push that would move the links more slowly leaves the posture as it is


class SpareJoints:
    """A damped admittance with no spring, on the motions that leave the tool still.

    Each joint counts as a point with the tool's virtual mass. So an elbow feels much the same in
    any pose and on any arm, and no inertias are needed.

    Attributes:
        torques: (n,) the part of the push that no wrench on the tool explains; empty for none.
    """

    def __init__(self, arm: ArmMotion, axes: int) -> None:
        self.torques: Sequence[float] = [0.0] * arm.joints
        self._axes, self._scratch = axes, np.zeros((arm.joints + 2, arm.joints))
        self.add_to(np.zeros(arm.joints), np.zeros(arm.joints), arm, 1.0, 1.0)  # which compiles it

    def add_to(
        self, wanted: Array, posture: Array, arm: ArmMotion, mass: float, speed: float
    ) -> None:
        """Add to the (n,) `wanted` acceleration, and take the (n,) `posture` along.

        `mass` [kg] is the tool's, and `speed` [m/s] the most at which a push may swing a joint.
        """
        self._scratch[0] = self.torques
        geometry = arm.frames, arm.twists, arm.tool_jacobian, self._axes
        _swing(*geometry, mass, speed, arm.position, arm.velocity, self._scratch, wanted, posture)


@compiled
def _swing(
    frames: Array,
    twists: Array,
    jacobian: Array,
    axes: int,
    mass: float,
    speed: float,
    position: Array,
    velocity: Array,
    scratch: Array,
    wanted: Array,
    posture: Array,
) -> None:
    """The first row of the (n + 2, n) `scratch` holds the torques."""
    torques, swing, inertia, joints = scratch[0], scratch[1], scratch[2:], len(position)
    scratch[1:] = 0.0
    for i in range(joints):
        inertia[i, i] = _GYRATION**2
        for j in range(joints):
            for axis in range(axes):
                inertia[i, j] += _HELD * jacobian[axis, i] * jacobian[axis, j]
            for body in range(max(i, j) + 1, joints + 1):
                at = body_pose(frames, body)[3]
                inertia[i, j] += dot(
                    point_velocity((column(twists, 0, i), column(twists, 3, i)), at),
                    point_velocity((column(twists, 0, j), column(twists, 3, j)), at),
                )
    invert(inertia)
    linear, angular, fastest = ZERO, ZERO, 0.0  # of the speeds that the push would settle at
    for i in range(joints):
        for j in range(joints):
            swing[i] += inertia[i, j] * torques[j] / mass
        linear = add(linear, column(twists, 0, i), swing[i] / POSTURE_RATE)
        angular = add(angular, column(twists, 3, i), swing[i] / POSTURE_RATE)
        moves = point_velocity((linear, angular), body_pose(frames, i + 1)[3])
        fastest = max(fastest, math.sqrt(dot(moves, moves) + _GYRATION**2 * dot(angular, angular)))
    for i in range(joints):
        wanted[i] += swing[i] * (speed / fastest if fastest > speed else 1.0)
        if (
            fastest > _LEAST
        ):  # to where the arm would coast, so that the posture's spring only damps
            posture[i] = position[i] + velocity[i] / POSTURE_RATE
