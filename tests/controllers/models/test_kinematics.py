from xml.etree import ElementTree

import numpy as np
import pinocchio as pin
import pytest
from hypothesis import given
from scipy.spatial.transform import Rotation

from controllers.models.kinematics import rotation_between
from tests.controllers.arms import ARMS, load
from tests.controllers.strategies import randoms
from tests.support import jacobian


@pytest.mark.parametrize("name", ARMS)
def test_the_compiled_kinematics_are_pinocchios(name):
    ours, random = load(name)[0], np.random.default_rng(0)
    text = ElementTree.tostring(ours.description.xml(without=("visual", "collision")), "unicode")
    model = pin.buildModelFromXML(text)
    model.gravity.linear = np.array([0, -9.81, 0] if name == "two_link" else [0, 0, -9.81])
    data, tool = model.createData(), model.getFrameId(ours.description.tool, pin.FrameType.BODY)
    for q in ours.sample_poses(10):
        (rate, acceleration), wrench = random.uniform(-2, 2, (2, len(q))), random.uniform(-9, 9, 6)
        arm = ours.motion(q, rate, wrench)
        pin.computeAllTerms(model, data, q, rate)
        pose = pin.updateFramePlacement(model, data, tool)
        tool_jacobian = pin.getFrameJacobian(model, data, tool, pin.LOCAL_WORLD_ALIGNED)
        drift = pin.getFrameClassicalAcceleration(model, data, tool, pin.LOCAL_WORLD_ALIGNED).vector
        losses = model.damping * rate - wrench @ tool_jacobian
        for found, exact in [
            (arm.frames, np.hstack([each.homogeneous for each in data.oMi])),
            (arm.tool_position, pose.translation),
            (arm.tool_rotation, pose.rotation),
            (arm.tool_jacobian, tool_jacobian),
            (arm.tool_twist, tool_jacobian @ rate),
            (arm.tool_drift, drift),
            (arm.twists, data.J),
            (arm.twist_rates, data.dJ),
            (arm.coasting_torque, data.nle + losses),
        ]:
            np.testing.assert_allclose(found, exact, atol=1e-10)
        needed = pin.rnea(model, data, q, rate, acceleration) + losses
        np.testing.assert_allclose(ours.torque(q, rate, acceleration, wrench), needed, atol=1e-10)


@pytest.mark.parametrize("name", ARMS)
def test_the_spheres_move_as_finite_differences_say(name):
    model, cover = load(name)
    q, rate = model.sample_poses(2)[1], np.linspace(-1, 1, model.joints)
    spheres = model.motion(q, rate).spheres(cover)
    slope = jacobian(lambda at: model.at_rest(at).spheres(cover)[:, :, 0], q)
    np.testing.assert_allclose(spheres[:, :, 3:], slope, atol=1e-7)
    np.testing.assert_allclose(spheres[:, :, 1], slope @ rate, atol=1e-7)
    drift = jacobian(lambda at: model.motion(at, rate).spheres(cover)[:, :, 1], q) @ rate
    np.testing.assert_allclose(spheres[:, :, 2], drift, atol=1e-6)


@pytest.mark.parametrize("name", ARMS)
def test_no_point_of_the_arm_moves_farther_than_its_levers_say(name):
    model = load(name)[0]
    levers, seen = model.levers(model.hulls), np.zeros(model.joints)
    for arm in model.each_at_rest(model.sample_poses(200)):
        for part in model.hulls.parts:
            frame = arm.frames[:3, 4 * part.body : 4 * part.body + 4]
            points = part.vertices @ frame[:, :3].T + frame[:, 3]
            for joint, twist in enumerate(arm.twists.T[: part.body]):
                speeds = np.linalg.norm(twist[:3] + np.cross(twist[3:], points), axis=1)
                seen[joint] = max(seen[joint], speeds.max())
    assert (seen <= levers + 1e-9).all()
    assert levers.sum() < 1.5 * seen.sum()


@given(random=randoms)
def test_the_rotation_between_two_is_scipys_also_near_a_half_turn(random):
    first, axis = Rotation.random(None, random), Rotation.random(None, random).apply([1, 0, 0])
    turn = axis * random.choice([0, 1e-9, random.uniform(0, 3.1), np.pi - 1e-7])
    second = (Rotation.from_rotvec(turn) * first).as_matrix()
    found = rotation_between(np.array(first.as_matrix(), order="C"), np.array(second, order="C"))
    assert found == pytest.approx(turn, abs=1e-8)
