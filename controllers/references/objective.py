"""The cost that the joint-space reference minimises."""

import numpy as np

from controllers.compiled import compiled, copy_matrix, invert
from controllers.models import ArmMotion, UrdfArm
from controllers.vectors import ZERO, Array, Vec3

_TURN_LEVER = 0.3  # m: turning by 1 rad/s² costs as much as moving by this many m/s²
_DAMPING = 1e-6  # m², keeps the inverse finite at a singularity
_LAST_JOINT = 1e-4  # its share of the others' damping and pull to the first posture
_POSTURE_WEIGHT = 0.01  # m², the cost of self-motion when a barrier acts
POSTURE_RATE = 5.0  # rad/s, of the critically damped return to the first posture
_NEARLY_SINGULAR = 0.2  # of the arm's best manipulability
_SINGULAR_DAMPING = 0.05  # m², for an arm that starts there


class Objective:
    """|J q̈ + J̇ q̇ − a|², weighted so that it is the squared error of force, plus a posture cost.

    Attributes:
        hessian: (n, n) of the last cost that was minimised.
        posture: (n,) to which spare joints return.
    """

    def __init__(self, model: UrdfArm, first: ArmMotion) -> None:
        self._model, self.posture = model, first.position.copy()
        self._mass, self._weights = ZERO, np.ones(6)
        self._damping = _SINGULAR_DAMPING
        self.hessian, self._best = np.eye(model.joints), np.zeros(model.joints)
        self._scratch = np.zeros((model.joints + 2, model.joints))
        self.minimise(first, first.position, ZERO + ZERO, (1.0, 1.0, 1.0))

    @property
    def costs(self) -> tuple[Array, Array]:
        """The diagonals of W (6,) and D (n,), as `least_squares` last had them."""
        return self._weights, self._scratch[1]

    def minimise(
        self, arm: ArmMotion, position: Array, task: tuple[float, ...], mass: Vec3
    ) -> Array:
        """The joint acceleration that comes nearest to the tool's (6,) `task` acceleration.

        The next call writes over it.
        """
        model = self._model
        if mass != self._mass:
            turn = [_TURN_LEVER * (model.axes == 6)] * 3
            self._mass, self._weights = mass, np.square([*np.divide(mass, max(mass)), *turn])
        if self._damping > _DAMPING:
            # Moving the tool out of a singularity would take huge joint speeds, so ask less of it.
            depth = 1 - model.manipulability.relative(arm.tool_jacobian)[0] / _NEARLY_SINGULAR
            self._damping = _DAMPING + _SINGULAR_DAMPING * max(depth, 0.0) ** 2
        least_squares(
            arm.tool_jacobian,
            arm.tool_drift,
            task,
            self._weights,
            self._damping,
            model.joints > model.axes,
            self.posture,
            position,
            arm.velocity,
            self.hessian,
            self._best,
            self._scratch,
        )
        return self._best


@compiled
def least_squares(
    jacobian: Array,
    drift: Array,
    task: tuple[float, ...],
    weights: Array,
    least_damping: float,
    spare: bool,
    posture: Array,
    position: Array,
    velocity: Array,
    hessian: Array,
    best: Array,
    scratch: Array,
) -> None:
    """Write the minimiser of |J q̈ + drift − task|²_W + |q̈ − c|²_D, and a Hessian for leaving it.

    c is a spring to the posture if the arm has `spare` joints. D is tiny, so c acts only on the
    motions that leave the tool still. The Hessian is JᵀWJ + D, plus a cost on those motions.
    `scratch` is (n + 2, n).
    """
    joints = len(velocity)
    pull, damping, inverse = scratch[0], scratch[1], scratch[2:]
    hessian[:], best[:], damping[:] = 0.0, 0.0, least_damping
    if spare and weights[5]:  # a twist of the tool is the last joint's job alone
        damping[-1] *= _LAST_JOINT
    for i in range(joints):
        hessian[i, i] = damping[i]
        calm = POSTURE_RATE * (POSTURE_RATE * (posture[i] - position[i]) - 2 * velocity[i])
        if spare:
            pull[i] = damping[i] * calm
        else:  # only what is added near a singularity resists motion
            pull[i] = (_DAMPING - least_damping) * 2 * POSTURE_RATE * velocity[i]
        for axis in range(6):
            weighted = weights[axis] * jacobian[axis, i]
            pull[i] += weighted * (task[axis] - drift[axis])
            for j in range(joints):
                hessian[i, j] += weighted * jacobian[axis, j]
    copy_matrix(hessian, inverse)
    invert(inverse)
    self_motion = spare * _POSTURE_WEIGHT / least_damping
    for i in range(joints):
        for j in range(joints):
            best[i] += inverse[i, j] * pull[j]
            hessian[i, j] += self_motion * damping[i] * inverse[i, j] * damping[j]
