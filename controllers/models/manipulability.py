"""How far an arm is from a singularity."""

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
        self._axes, self._wide = model.axes, model.joints >= model.axes
        self._terms = _TERMS[:, : model.axes].reshape(6, -1)
        self._earlier = np.tri(model.joints, k=-1)
        self._later = 1.0 - self._earlier
        self._floor = 1e-12 * np.eye(min(model.axes, model.joints))
        self._best = 1.0
        poses = model.sample_poses(_SAMPLES)
        self._best = max(self.relative(model.at_rest(pose).tool_jacobian)[0] for pose in poses)

    def relative(self, jacobian: Array) -> tuple[float, Array]:
        """μ as a share of the best that sampling found, and its (n,) gradient in q."""
        from scipy.linalg.lapack import dposv

        rows = jacobian[: self._axes]
        short = rows if self._wide else rows.T
        root, solved, _ = dposv(short.dot(short.T) + self._floor, short)
        value = float(np.prod(root.diagonal())) / self._best
        # ∂μ/∂q_i = μ tr(J⁺ ∂J/∂q_i), where each ∂J/∂q_i is made of cross products of J's columns.
        inverse = solved if self._wide else solved.T
        terms = self._terms.dot((inverse[:, None] * jacobian).reshape(-1, jacobian.shape[1]))
        pairs = jacobian[:3].T.dot(terms[:3]) * self._earlier
        pairs += jacobian[3:].T.dot(terms[3:]) * self._later
        return value, value * pairs.sum(axis=1)
