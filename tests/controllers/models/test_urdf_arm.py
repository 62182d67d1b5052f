import numpy as np
import pytest

from controllers.models import UrdfArm
from sim import load_scene, run_scene
from tests.controllers.arms import ARMS, load, state
from tests.support import DATA, Push, jacobian


@pytest.mark.parametrize("name", ARMS)
def test_tool_kinematics_and_static_torque_match_finite_differences(name):
    model, _ = load(name)
    (q, rate), wrench = state(model), np.array([10.0, -20, 5, 1, 2, -3])
    arm = model.motion(q, rate, wrench)
    linear = jacobian(lambda at: model.at_rest(at).tool_position, q)
    np.testing.assert_allclose(arm.tool_jacobian[:3], linear, atol=1e-7)
    drift = jacobian(lambda at: model.at_rest(at).tool_jacobian @ rate, q) @ rate
    np.testing.assert_allclose(arm.tool_drift, drift, atol=1e-7)
    slope = jacobian(lambda at: model.motion(at, 0 * rate, wrench).coasting_torque, q)
    np.testing.assert_allclose(model.static_torque(arm)[1], slope, atol=1e-5)


def test_a_light_link_with_strong_damping_does_not_chatter(tmp_path, monkeypatch):
    case = DATA / "arms/shoulder_cover_in_floor"
    text = (case / "arm.urdf").read_text().replace("<limit", '<dynamics damping="300"/><limit')
    (tmp_path / "arm.urdf").write_text(text)
    scene = load_scene(case, {"robot.urdf": str(tmp_path / "arm.urdf"), "limits.torque": 5000})
    assert run_scene(scene, human=Push(0, 1, 0)).max_tracking_error < 1e-8
    monkeypatch.setattr(UrdfArm, "hold_torques_for", lambda *_: None)
    assert run_scene(scene, human=Push(0, 1, 0)).max_tracking_error > 1e-7
