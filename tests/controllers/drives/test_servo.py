import re

import numpy as np
import pytest
from hypothesis import given, settings

from controllers import Drive, Limits, ModelError, SafeController, Safety, Status
from controllers.drives.servo import CommandLimiter
from controllers.settings import RateLimits
from controllers.shapes import HalfSpace
from tests.controllers.arms import load
from tests.controllers.models.urdfs import GANTRY, put
from tests.controllers.strategies import randoms


@settings(max_examples=10)
@given(random=randoms)
def test_the_limiter_keeps_every_limit_for_any_target(random):
    model, period, jerk = load("iiwa")[0], random.choice([0.002, 0.008]), random.choice([300, 5000])
    limits = Limits(joint_acceleration=10, joint_jerk=jerk)
    limiter = CommandLimiter(
        np.zeros(7), period, model, RateLimits.of(limits, Drive("position"), 7)
    )
    sent = []
    for step in range(800):
        if step % 200 == 0:
            target = random.uniform(-30, 30, (3, 7))
        limiter.step(*target)
        sent.append(limiter.position)
    for order, limit in ((1, model.speed_limits), (2, 10), (3, jerk)):
        assert (np.abs(np.diff(sent, order, axis=0)) / period**order <= limit).all()
    assert (model.lower - 1e-3 <= sent).all() and (sent <= model.upper + 1e-3).all()


@pytest.mark.parametrize(("enabled", "lowest"), [(True, "kept"), (False, "broken")])
def test_an_arm_with_no_inertias_is_served_by_positions(enabled, lowest, tmp_path):
    urdf = put(
        tmp_path / "arm.urdf", re.sub("<inertial>.*?</inertial>", "", GANTRY, flags=re.DOTALL)
    )
    q = np.array([0, 1.2, 0.5])
    with pytest.raises(ModelError, match="inertia"):
        SafeController(urdf, "tip", q)
    model = load("gantry")[0]
    wall = HalfSpace(np.add(model.at_rest(q).tool_position, (0.15, 0, 0)), (-1, 0, 0))
    safety = Safety(margin="auto", protect="tool", enabled=enabled)
    controller = SafeController(
        urdf, "tip", q, [wall], drive=Drive("position", 0.008, 0.03), safety=safety
    )
    sent, gaps = q, []
    for _ in range(250):
        command = controller.step(q, np.zeros(3), (40, 0, 0))
        for share in np.arange(1, 9) / 8:
            q = q + (sent + share * (command.output - sent) - q) * 1e-3 / 0.031
        sent = np.array(command.output)
        gaps.append(wall.probe(model.at_rest(q).tool_position)[0] - 0.03)
    assert command.status <= Status.CONSTRAINED
    assert ("kept" if min(gaps) > 0 else "broken") == lowest
    assert min(gaps) < controller.margin + 1e-3
