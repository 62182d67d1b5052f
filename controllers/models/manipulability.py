"""How far an arm is from a singularity."""

import math
from collections.abc import Iterable

import numpy as np

from controllers.compiled import compiled, invert
from controllers.vectors import Array


class Manipulability:
    """Yoshikawa's μ, the product of the singular values of the Jacobian's controlled rows."""

    def __init__(self, jacobians: Iterable[Array], axes: int) -> None:
        """The (6, n) `jacobians` of sampled poses show the arm's best."""
        self._axes, self._best = axes, 1.0
        self._best = max(self.relative(jacobian)[0] for jacobian in jacobians)

    def relative(self, jacobian: Array, scale: float = 1.0) -> tuple[float, Array]:
        """`scale` times μ as a share of the best that sampling found, and its gradient (n,)."""
        return _measure(jacobian, self._axes, scale / self._best)


@compiled
def _measure(jacobian: Array, axes: int, scale: float) -> tuple[float, Array]:
    """∂μ/∂q_i = μ Σ_j (J⁺ᵀ)_j · ∂J_j/∂q_i.

    For columns J_j = (v_j, ω_j), ∂J_j/∂q_i is (ω_i × v_j, ω_i × ω_j) if i ≤ j, else (ω_j × v_i, 0).
    """
    wide = jacobian.shape[1] >= axes
    short = jacobian[:axes] if wide else jacobian[:axes].T
    gram = 1e-12 * np.eye(len(short))  # keeps the inverse finite at a singularity
    for i, j, k in np.ndindex(len(short), *short.shape):
        gram[i, j] += short[i, k] * short[j, k]
    value, solved = scale * math.sqrt(abs(invert(gram))), np.zeros(short.shape)
    for i, j, k in np.ndindex(len(short), *short.shape):
        solved[i, k] += gram[i, j] * short[j, k]
    inverse = solved if wide else solved.T
    gradient = np.zeros(jacobian.shape[1])
    for i in range(len(gradient)):
        for j in range(len(gradient)):
            inner, outer = min(i, j), max(i, j)
            for row in range(len(inverse) if i <= j else min(len(inverse), 3)):
                part, b, c = row - row % 3, (row + 1) % 3, (row + 2) % 3
                change = jacobian[3 + b, inner] * jacobian[part + c, outer]
                change -= jacobian[3 + c, inner] * jacobian[part + b, outer]
                gradient[i] += value * inverse[row, j] * change
    return value, gradient
