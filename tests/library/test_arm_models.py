"""The whole-arm model and barriers, against finite differences and the real geometry."""

from functools import cache
from pathlib import Path

import numpy as np
import pybullet_data
import pytest
from scipy.spatial import ConvexHull

from controllers.barriers import (
    JointTravelBarrier,
    LinkBarrier,
    SelfCollisionBarrier,
    ShapeBarrier,
    SingularityBarrier,
)
from controllers.models import UrdfArm
from controllers.paths import Circle
from tests.library.strategies import KINDS, random_shape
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


@pytest.mark.parametrize("name", ARMS)
@pytest.mark.parametrize("kind", KINDS)
def test_link_gaps_match_the_shapes_and_finite_differences(name, kind):
    (model, cover), random = load(name), np.random.default_rng(2)
    shapes = [random_shape(random, kind) for _ in range(3)]
    motion = Circle((-0.1, 0), 0.1, 2.0)
    barrier = LinkBarrier(cover, [ShapeBarrier(shape, 0.03, motion=motion) for shape in shapes])
    check_gaps(model, barrier, "exact" if kind == "half_space" else "cautious")

    arm = model.motion(*state(model))
    spheres = list(zip(arm.spheres(cover)[:, :, 0], cover.radii))[cover.fixed :]
    expected = [shape.probe(at)[0] - radius - 0.03 for shape in shapes for at, radius in spheres]
    assert measure(barrier, arm)[:, 0] == pytest.approx(expected)


@pytest.mark.parametrize("name", ARMS)
def test_the_arms_own_gaps_match_finite_differences(name):
    model, cover = load(name)
    check_gaps(model, SingularityBarrier(model))
    if name != "two_link":
        check_gaps(
            model, JointTravelBarrier(model.lower, model.upper, np.ones(model.joints)), "exact"
        )
    if len(cover.pairs):
        check_gaps(model, SelfCollisionBarrier(cover, 0.01), "cautious")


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


@pytest.mark.parametrize("name", ARMS)
def test_the_cover_contains_the_collision_geometry(name):
    (model, cover), random = load(name), np.random.default_rng(3)
    for part in model.description.collisions:
        body, pose = model.link_placement(part.link)
        vertices = part.mesh()[0]
        if part.kind == "sphere":  # its mesh is a little larger than it is
            vertices = part.pose[:3, 3] + 0.97 * (vertices - part.pose[:3, 3])
        faces = vertices[ConvexHull(vertices).simplices]
        surface = np.einsum("fkv,fvi->fki", random.dirichlet([1, 1, 1], (len(faces), 20)), faces)
        points = (
            np.vstack([vertices, *surface, vertices.mean(axis=0)]) @ pose[:3, :3].T + pose[:3, 3]
        )
        mine = cover.bodies == body
        outside = np.linalg.norm(points[:, None] - cover.centers[mine], axis=2) - cover.radii[mine]
        assert outside.min(axis=1).max() <= 0, part.link
    assert cover.radii.max() < 0.15
