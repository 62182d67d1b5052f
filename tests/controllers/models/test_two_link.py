import numpy as np
import pytest

from controllers.models import TwoLinkArm
from tests.support import jacobian, paper_dynamics


def test_the_two_link_model_matches_the_papers_equations():
    random, arm = np.random.default_rng(0), TwoLinkArm()
    for _ in range(50):
        q = np.array([random.uniform(-3, 3), random.choice([-1, 1]) * random.uniform(0.2, 2.9)])
        rate, joint_acceleration, force = random.uniform(-5, 5, (3, 2))
        mass, bias, _, tool = paper_dynamics(q, rate)
        drift = jacobian(lambda at, rate=rate: paper_dynamics(at, rate)[3] @ rate, q) @ rate
        torque = arm.torque(q, rate, tool @ joint_acceleration + drift, [*force, 0, 0, 0, 0])
        assert torque == pytest.approx(mass @ joint_acceleration + bias - tool.T @ force, abs=1e-6)
        position, velocity = arm.joint_state(*arm.observe(list(q), list(rate), 0.0))
        assert (np.cos(position - q), velocity) == (pytest.approx([1, 1]), pytest.approx(rate))
