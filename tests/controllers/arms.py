"""The arms that the models and barriers are tested on, and a check of a barrier's gaps."""

from functools import cache
from pathlib import Path

import numpy as np
import pybullet_data

from controllers.models import UrdfArm
from tests.support import DATA, ROOT, jacobian

MODELS = Path(pybullet_data.getDataPath())
ARMS = {
    "panda": (MODELS / "franka_panda/panda.urdf", "panda_hand"),
    "iiwa": (MODELS / "kuka_iiwa/model.urdf", None),
    "xarm": (MODELS / "xarm/xarm6_robot.urdf", None),
    "gantry": (DATA / "gantry.urdf", "tip"),
    "two_link": (ROOT / "assets/two_link.urdf", None),
}


@cache
def load(name):
    model = UrdfArm(*ARMS[name], planar=name == "two_link")
    return model, model.cover()


def state(model):
    return model.sample_poses(3, 0.7)[2], np.random.default_rng(1).uniform(-1, 1, model.joints)


def measure(barrier, arm):
    gaps = np.full((len(barrier.conditions), 3 + len(arm.position)), np.nan)
    barrier.measure(arm, gaps)
    return gaps


def check_gaps(model, barrier, drift=None):
    """`drift` is "exact", or "cautious" if the barrier may leave out a positive part."""
    q, rate = state(model)

    def values(position, time=0.0):
        return measure(barrier, model.motion(position, rate, time=time))[:, 0]

    gaps, step = measure(barrier, model.motion(q, rate)), 1e-5
    before, after = values(q - step * rate, -step), values(q + step * rate, step)
    np.testing.assert_allclose(gaps[:, 3:], jacobian(values, q), atol=1e-6)
    np.testing.assert_allclose(gaps[:, 1], (after - before) / (2 * step), atol=1e-6)
    missing = (before - 2 * gaps[:, 0] + after) / step**2 - gaps[:, 2]
    assert drift is None or missing.min() > -1e-3
    assert drift != "exact" or missing.max() < 1e-3
