"""How far an arm is from a singularity."""

import math
from typing import TYPE_CHECKING

import numpy as np

from controllers.vectors import Array

if TYPE_CHECKING:
    from controllers.models.urdf_arm import UrdfArm

_SAMPLES = 400
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)[None]).transpose(2, 0, 1)  # (a × b)_k = _k,a,b
# From the outer product of a column (u, w) of J⁺ᵀ and its column (v, ω) of J:
_TERMS = np.zeros((6, 6, 6))
_TERMS[:3, :3, 3:] = _CROSS  # u × ω
_TERMS[3:, :3, :3] = _TERMS[3:, 3:, 3:] = -_CROSS  # v × u + ω × w


class Manipulability:
    """Yoshikawa's μ, the product of the singular values of the Jacobian's controlled rows."""

    def __init__(self, model: "UrdfArm") -> None:
        from scipy.linalg.lapack import dposv  # a third of the cost of np.linalg at this size

        self._solve, self._axes, self._wide = dposv, model.axes, model.joints >= model.axes
        self._terms = _TERMS[:, : model.axes].reshape(6, -1)
        self._earlier = np.tri(model.joints, k=-1).T.copy()
        self._later, self._sum = 1.0 - self._earlier, np.ones(6)
        self._floor = 1e-12 * np.eye(min(model.axes, model.joints))
        self._best = 1.0
        poses = model.sample_poses(_SAMPLES)
        self._best = max(self.relative(model.at_rest(pose).tool_jacobian)[0] for pose in poses)

    def relative(self, jacobian: Array, scale: float = 1.0) -> tuple[float, Array]:
        """`scale` times μ as a share of the best that sampling found, and its gradient (n,)."""
        rows = jacobian[: self._axes]
        short = rows if self._wide else rows.T
        root, solved, _ = self._solve(short.dot(short.T) + self._floor, short)
        value = scale * math.prod(root.diagonal().tolist()) / self._best
        # ∂μ/∂q_i = μ tr(J⁺ ∂J/∂q_i), where each ∂J/∂q_i is made of cross products of J's columns.
        inverse = solved if self._wide else solved.T
        terms = self._terms.dot((inverse[:, None] * jacobian).reshape(-1, jacobian.shape[1]))
        sums = np.concatenate([terms[:3].dot(self._earlier), terms[3:].dot(self._later)])
        return value, value * self._sum.dot(jacobian * sums)
