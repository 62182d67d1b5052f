import numpy as np
from scipy.linalg import solve_discrete_are

from controllers import Noise
from controllers.drives.estimator import StateEstimator, _kalman_gain
from controllers.sensing.measurement import check_measurement
from tests.controllers.arms import load


def test_the_gain_is_the_riccati_equations():
    period, noise = 1e-3, np.array([1e-5, 2e-3])
    motion, seen = np.array([[1, period, period**2], [0, 1, period], [0, 0, 1]]), np.eye(3)[:2]
    spread = solve_discrete_are(
        motion.T, seen.T, np.diag([0, 0, 1.1**2 * period]), np.diag(noise**2)
    )
    exact = spread[:, :2] @ np.linalg.inv(spread[:2, :2] + np.diag(noise**2))
    np.testing.assert_allclose(_kalman_gain(period, noise), exact, rtol=1e-3)


def test_it_quietens_the_encoders_and_sees_past_the_delay():
    model, random = load("gantry")[0], np.random.default_rng(0)
    estimator = StateEstimator(model, Noise(1e-5, 2e-3), 1e-3, delay=2)
    q, rate, truth, found = np.array([0, 1.2, 0.5]), np.zeros(3), [], []
    holding = model.at_rest(q).coasting_torque
    in_flight = [holding, holding]
    for step in range(400):
        noisy = q + random.normal(0, 1e-5, 3), rate + random.normal(0, 2e-3, 3)
        measured = check_measurement(3, *noisy, ([0.0] * 6, True))
        found.append([each[1].copy() for each in estimator.step(measured, measured.wrench, 1)])
        truth.append(rate)
        in_flight.append(holding + np.sin(step / 20))
        estimator.send(in_flight[-1])
        arm = model.motion(q, rate)
        unknown = 0.5  # rad/s² or m/s²
        rate = rate + 1e-3 * (
            np.linalg.solve(arm.mass_matrix, in_flight.pop(0) - arm.coasting_torque) + unknown
        )
        q = q + 1e-3 * rate
    (now, ahead), truth = np.swapaxes(found, 0, 1), np.array(truth)
    assert np.std(now[100:] - truth[100:]) < 2e-3 / 3
    assert np.std(ahead[100:-2] - truth[102:]) < 2e-3 / 2 < np.std(now[100:-2] - truth[102:]) / 2
