import math

import numpy as np
import pytest

from controllers import (
    Admittance,
    Drive,
    JointCompensator,
    Limits,
    ParameterError,
    SafeController,
    Safety,
    Sensing,
    Status,
    WristSensor,
)
from controllers.models import TwoLinkArm, UrdfArm
from tests.controllers.arms import ARMS
from tests.support import paper_dynamics

TOOL = Safety(protect="tool")


def two_link(sensing, **options):
    return SafeController(TwoLinkArm(), None, [0.5, 2], safety=TOOL, sensing=sensing, **options)


def arm(name):
    return UrdfArm(*ARMS[name], planar=name == "two_link")


def dexterity(model, pose):
    return model.manipulability.relative(model.at_rest(pose).tool_jacobian)[0]


@pytest.mark.parametrize("name", ARMS)
def test_the_split_finds_a_force_on_the_tool_and_leaves_nothing(name):
    model, force = arm(name), (3, -4, 5 * (name != "two_link"))
    pose = max(model.sample_poses(9), key=lambda each: dexterity(model, each))
    torques = force @ model.at_rest(pose).tool_jacobian[:3]
    split = JointCompensator(model, Admittance(5, 60, 0), [], pose).take_joint_torques()
    wrench, left = split(pose.tolist(), torques.tolist())
    assert wrench + left == pytest.approx([*force, *[0] * (3 + model.joints)], abs=0.01)


def test_the_papers_arm_splits_in_closed_form():
    torques = paper_dynamics([0.5, 2], [0, 0])[3].T @ (3, -4)
    assert TwoLinkArm().split([0.5, 2], torques)[0] == pytest.approx([3, -4, 0, 0, 0, 0])


@pytest.mark.parametrize("name", ARMS)
def test_no_push_sets_its_point_moving_against_it(name):
    """A push F on any point with the Jacobian J gives τ = Jᵀ F, so F · J q̈ = τ · q̈."""
    model, random = arm(name), np.random.default_rng(3)
    poses, rest = model.sample_poses(12, 0.7), np.zeros(model.joints)
    for pose in poses:
        controller = SafeController(
            model,
            None,
            pose,
            admittance=Admittance(random.uniform(2, 9, 3), 60, 0),
            rotation=Admittance(0.2, 2, 0, "xyz"[: random.integers(4)]),
            safety=TOOL,
            limits=Limits(enabled=False),
            sensing="joint_torque",
        )
        controller.step(pose, rest, rest)
        twists, (point, force) = model.at_rest(pose).twists, random.normal(size=(2, 3))
        torques = np.r_[force, np.cross(0.4 * point, force)] @ twists
        torques[random.integers(1, model.joints + 1) :] = 0
        assert torques @ controller.step(pose, rest, torques).setpoint.acceleration > 0


def test_a_tare_takes_an_offset_away_and_a_dead_band_only_small_pushes():
    def moves(torque, tared=None):
        controller = two_link(Sensing("joint_torque", dead_band=0.5))
        if tared:
            controller.tare([tared, 0])
        return math.hypot(*controller.step([0.5, 2], [0, 0], [torque, 0]).setpoint.acceleration)

    assert moves(0.49) == moves(3, tared=3) == 0
    assert moves(4, tared=3) == pytest.approx(moves(1)) == pytest.approx(moves(2) / 2)
    assert moves(0.75) == pytest.approx(moves(1) / 2)


def test_a_tare_that_is_asked_for_waits_for_steady_readings():
    controller = two_link("joint_torque")
    controller.tare()
    for torque in [*np.linspace(0, 5, 200), *[5] * 400]:
        command = controller.step([0.5, 2], [0, 0], [torque, 0])
    assert command.setpoint.velocity == pytest.approx([0, 0, 0], abs=1e-9)
    assert any(controller.step([0.5, 2], [0, 0], [0, 0]).setpoint.acceleration)
    controller.tare()
    for torque in np.linspace(0, 50, 2000):
        command = controller.step([0.5, 2], [0, 0], [torque, 0])
    assert "too unsteady" in command.cause


@pytest.mark.parametrize("sensing", ["joint_torque", "observer"])
def test_a_torque_that_is_not_finite_is_a_fault(sensing):
    controller = two_link(sensing)
    for _ in range(3):
        command = controller.step([0.5, 2], [0, 0], [math.nan, 0])
    assert command.status is Status.FAULT
    assert command.output == pytest.approx(paper_dynamics([0.5, 2], [0, 0])[1])


@pytest.mark.parametrize(
    ("mistake", "reason"),
    [
        (lambda: two_link("skin"), "Choose from: wrench, joint_torque, observer"),
        (lambda: two_link("observer", sensor=WristSensor()), "no wrist sensor"),
        (lambda: two_link(Sensing("observer", bandwidth=2e3)), "at most 1000"),
        (lambda: two_link(Sensing("observer", [1, 2, 3])), "dead_band needs 1 or 2"),
        (lambda: Sensing("observer", -1), "at least 0"),
        (lambda: Sensing("wrench", 1), "for joint torques"),
        (lambda: two_link("wrench").tare(), "WristSensor.tared"),
        (lambda: two_link("wrench").step([0.5, 2], [0, 0], None), "observer"),
        (lambda: two_link("joint_torque").step([0.5, 2], [0, 0], None), "each of the 2 joints"),
        (lambda: two_link("observer").step([0.5, 2], [0, 0], [0, 0, 0]), "each of the 2 joints"),
    ],
)
def test_what_cannot_work_is_refused(mistake, reason):
    with pytest.raises(ParameterError, match=reason):
        mistake()


def test_a_servos_observer_needs_inertias_and_measured_torques():
    model, options = arm("two_link"), {"drive": Drive("position"), "sensing": "observer"}
    with pytest.raises(ParameterError, match="measured torques"):
        SafeController(model, None, [0.5, 2], **options).step([0.5, 2], [0, 0], None)
    model.has_dynamics = False
    with pytest.raises(ParameterError, match="inertias"):
        SafeController(model, None, [0.5, 2], **options)
