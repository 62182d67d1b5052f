"""How far an arm is from a singularity."""

import math
from collections.abc import Iterable

import numpy as np

from controllers.compiled import compiled, invert
from controllers.vectors import Array

Scratch = tuple[Array, Array]
"""Room for J Jᵀ or Jᵀ J, whichever is smaller, and for J⁺ᵀ."""


class Manipulability:
    """Yoshikawa's μ, the product of the singular values of the Jacobian's controlled rows.

    Args:
        jacobians: (6, n) each, of sampled poses, which show the arm's `best`.
        axes: the number of rows that are controlled.
    """

    def __init__(self, jacobians: Iterable[Array], axes: int) -> None:
        self.axes, self.best = axes, 1.0
        self.best = max(self.relative(jacobian)[0] for jacobian in jacobians)

    def relative(self, jacobian: Array, scale: float = 1.0) -> tuple[float, Array]:
        """`scale` times μ as a share of the best, and its gradient (n,)."""
        gradient = np.zeros(jacobian.shape[1])
        scratch = make_scratch(len(gradient), self.axes)
        return _measure(jacobian, self.axes, scale / self.best, gradient, scratch), gradient


def make_scratch(joints: int, axes: int) -> Scratch:
    size = min(joints, axes)
    return np.zeros((size, size)), np.zeros((6, joints))


def manipulability(
    jacobian: Array, axes: int, scale: float, gradient: Array, scratch: Scratch
) -> float:
    """scale · μ. Also writes its gradient ∂μ/∂q_i = μ Σ_j (J⁺ᵀ)_j · ∂J_j/∂q_i.

    For columns J_j = (v_j, ω_j), ∂J_j/∂q_i is (ω_i × v_j, ω_i × ω_j) if i ≤ j, else (ω_j × v_i, 0).
    """
    joints = len(gradient)
    wide, size = joints >= axes, min(joints, axes)
    gram, inverse = scratch
    gram[:], inverse[:] = 0.0, 0.0
    for i in range(size):
        gram[i, i] = 1e-12  # keeps the inverse finite at a singularity
        for j in range(size):
            for k in range(max(joints, axes)):
                gram[i, j] += (
                    jacobian[i, k] * jacobian[j, k] if wide else jacobian[k, i] * jacobian[k, j]
                )
    value = scale * math.sqrt(abs(invert(gram)))
    for i in range(axes):
        for j in range(joints):
            for k in range(size):
                inverse[i, j] += (
                    gram[i, k] * jacobian[k, j] if wide else jacobian[i, k] * gram[k, j]
                )
    for i in range(joints):
        total = 0.0
        for j in range(joints):
            inner, outer = min(i, j), max(i, j)
            x, y, z = jacobian[3, inner], jacobian[4, inner], jacobian[5, inner]
            for at in range(0, 6 if i <= j else 3, 3):
                a, b, c = jacobian[at, outer], jacobian[at + 1, outer], jacobian[at + 2, outer]
                total += inverse[at, j] * (y * c - z * b) + inverse[at + 1, j] * (z * a - x * c)
                total += inverse[at + 2, j] * (x * b - y * a)
        gradient[i] = value * total
    return value


@compiled
def _measure(jacobian: Array, axes: int, scale: float, gradient: Array, scratch: Scratch) -> float:
    return manipulability(jacobian, axes, scale, gradient, scratch)
