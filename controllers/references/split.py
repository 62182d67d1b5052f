"""Splits joint torques into a wrench on the tool, and what is left for the spare joints."""

import numpy as np

from controllers.compiled import compiled, invert
from controllers.models import UrdfArm
from controllers.references.objective import Objective
from controllers.vectors import Array


class TorqueSplit:
    """τ = Jᵀ f + τ₀, with f = J#ᵀ τ for the inverse J# by which the `objective` moves the tool.

    A push then does the work fᵀ ẋ on that motion, wherever it acts. With any other inverse, the
    dynamically consistent one too, a link could move against the hand that pushes it.
    """

    def __init__(self, model: UrdfArm, objective: Objective) -> None:
        self._model, self._arm = model, model.at_rest(np.zeros(model.joints))
        self._objective, self._torques = objective, np.zeros(model.joints)
        self._wrench, self._scratch = np.zeros(6), np.zeros((model.axes + 1, model.axes))
        self(self._torques.tolist(), self._torques.tolist())  # leaves no compiling for the loop

    def __call__(
        self, position: list[float], torques: list[float]
    ) -> tuple[list[float], list[float]]:
        """The (6,) wrench f in the world frame, and the (n,) torques τ₀."""
        arm = self._arm
        arm.position[:], self._torques[:] = position, torques
        self._model.update(arm, arm.acceleration)  # which stays zero
        _split(
            arm.tool_jacobian, *self._objective.costs, self._scratch, self._torques, self._wrench
        )
        return self._wrench.tolist(), self._torques.tolist()


@compiled
def _split(
    jacobian: Array, weights: Array, damping: Array, scratch: Array, torques: Array, wrench: Array
) -> None:
    """f = (J D⁻¹ Jᵀ + W⁻¹)⁻¹ J D⁻¹ τ, and τ −= Jᵀ f. `scratch` is (axes + 1, axes)."""
    pull, inverse, axes = scratch[0], scratch[1:], scratch.shape[1]
    scratch[:], wrench[:] = 0.0, 0.0
    for a in range(axes):
        inverse[a, a] = 1 / weights[a]
        for j in range(len(torques)):
            pull[a] += jacobian[a, j] * torques[j] / damping[j]
            for b in range(axes):
                inverse[a, b] += jacobian[a, j] * jacobian[b, j] / damping[j]
    invert(inverse)
    for a in range(axes):
        for b in range(axes):
            wrench[a] += inverse[a, b] * pull[b]
        for j in range(len(torques)):
            torques[j] -= jacobian[a, j] * wrench[a]
