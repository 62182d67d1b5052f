import numpy as np
import pytest
from hypothesis import given

from controllers.references.objective import least_squares
from tests.controllers.strategies import randoms


@given(random=randoms)
def test_the_compiled_minimiser_is_numpys(random):
    joints = random.integers(6, 9)
    jacobian, (drift, task, weights) = (
        random.normal(size=(6, joints)),
        random.uniform(0.1, 1, (3, 6)),
    )
    posture, position, velocity = random.normal(size=(3, joints))
    hessian, best, spare = np.zeros((joints, joints)), np.zeros(joints), bool(joints > 6)
    state, scratch = (posture, position, velocity), random.normal(size=(joints + 2, joints))
    least_squares(
        jacobian, drift, tuple(task), weights, 1e-6, spare, *state, hessian, best, scratch
    )

    damping = np.sqrt(1e-6 * np.array([1.0] * (joints - 1) + [1e-4 if spare else 1.0]))
    spring = spare * (25 * (posture - position) - 10 * velocity)
    matrix = np.vstack([np.sqrt(weights)[:, None] * jacobian, np.diag(damping)])
    exact = np.linalg.lstsq(matrix, np.r_[np.sqrt(weights) * (task - drift), damping * spring])[0]
    assert best == pytest.approx(exact, rel=1e-4, abs=1e-4)
    assert np.linalg.eigvalsh(hessian).min() > 0
