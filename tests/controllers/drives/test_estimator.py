import numpy as np
from scipy.linalg import solve_discrete_are

from controllers.drives.estimator import _kalman_gain


def test_the_gain_is_the_riccati_equations():
    period, noise = 1e-3, np.array([1e-5, 2e-3])
    motion, seen = np.array([[1, period, period**2], [0, 1, period], [0, 0, 1]]), np.eye(3)[:2]
    spread = solve_discrete_are(
        motion.T, seen.T, np.diag([0, 0, 1.1**2 * period]), np.diag(noise**2)
    )
    exact = spread[:, :2] @ np.linalg.inv(spread[:2, :2] + np.diag(noise**2))
    np.testing.assert_allclose(_kalman_gain(period, noise), exact, rtol=1e-3)
