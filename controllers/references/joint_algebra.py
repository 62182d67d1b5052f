"""The compiled linear algebra of the joint-space QP."""

import numpy as np

from controllers.compiled import compiled, invert
from controllers.vectors import Array

_DAMPING = 1e-6  # m², keeps the inverse finite at a singularity
_LAST_JOINT = 1e-4  # its share of the others' damping and pull to the first posture
_POSTURE_WEIGHT = 0.01  # m², the cost of self-motion when a barrier acts
_POSTURE_RATE = 5.0  # rad/s, of the critically damped return to the first posture


@compiled
def least_squares(
    jacobian: Array,
    drift: Array,
    task: tuple[float, ...],
    weights: Array,
    spare: bool,
    posture: Array,
    position: Array,
    velocity: Array,
) -> tuple[Array, Array]:
    """The Hessian and minimiser of the weighted |J q̈ + drift − task|², plus the posture's cost."""
    joints = len(velocity)
    hessian, pull, damping = np.zeros((joints, joints)), np.zeros(joints), np.full(joints, _DAMPING)
    if spare and weights[5]:  # a twist of the tool is the last joint's job alone
        damping[-1] *= _LAST_JOINT
    for i in range(joints):
        hessian[i, i] = damping[i]
    for axis in range(6):
        for i in range(joints):
            weighted = weights[axis] * jacobian[axis, i]
            pull[i] += weighted * (task[axis] - drift[axis])
            for j in range(joints):
                hessian[i, j] += weighted * jacobian[axis, j]
    inverse, best = hessian.copy(), np.zeros(joints)
    invert(inverse)
    for j in range(joints):
        if spare:  # inverse · damping projects onto the motions that leave the tool still
            calm = _POSTURE_RATE * (_POSTURE_RATE * (posture[j] - position[j]) - 2 * velocity[j])
            pull[j] += damping[j] * calm
        for i in range(joints):
            best[i] += inverse[i, j] * pull[j]
            hessian[i, j] += (
                spare * _POSTURE_WEIGHT / _DAMPING * damping[i] * inverse[i, j] * damping[j]
            )
    return hessian, best


@compiled
def meets(matrix: Array, lower: Array, acceleration: Array) -> bool:
    """Whether every row holds. With a NaN none does."""
    for row in range(len(lower)):
        slack = -lower[row]
        for joint in range(len(acceleration)):
            slack += matrix[row, joint] * acceleration[joint]
        if not slack >= 0.0:
            return False
    return True
