"""Users' own barriers, and their mistakes."""

from dataclasses import replace

import numpy as np
import pytest

from controllers import Admittance, Compensator, JointCompensator, ParameterError, Status
from controllers.barriers import (
    BarrierLaw,
    GapBarrier,
    LinkBarrier,
    Priority,
    SelfCollisionBarrier,
    ShapeBarrier,
)
from controllers.models import UrdfArm
from controllers.shapes import HalfSpace
from sim import Simulation, load_scene, make_controller, run_scene
from tests.controllers.arms import load
from tests.support import ROOT, Push

SCARA, START = UrdfArm(ROOT / "examples/scara.urdf", "spindle"), [-0.7, 1.5, 0.12]
FLOOR = ShapeBarrier(HalfSpace((0, 0, 0), (0, 0, 1)), 0.035)
LIGHT = Admittance(4, 40, 100)
PANDA_POSE = [0, -0.5, 0, -2.2, 0, 1.8, 0.8]


class Shoulder(GapBarrier):
    """q1 ≥ 0.6 rad."""

    def __init__(self):
        super().__init__(BarrierLaw(), [BarrierLaw().condition()], Priority.TRAVEL)

    def measure(self, arm, gaps):
        gaps[0, :4] = arm.position[0] - 0.6, arm.velocity[0], 0, 1


def test_a_barrier_of_your_own_holds_in_a_scene_and_through_its_edits():
    keys = {"tracker.coordinates": "joint", "obstacles": [], "duration": 0.5}
    scene, push = load_scene("playground", keys), Push(15, 0)
    lowest = []
    for barriers in ([Shoulder()], []):
        with Simulation(scene, push, barriers=barriers) as simulation:
            simulation.edit({"safety.safe_distance": 0.02})
            lowest.append(min(simulation.step().position[0] for _ in range(scene.steps)))
    assert lowest[0] > 0.6 - 1e-4 > 0.5 > lowest[1]
    assert "constrained" in run_scene(scene, human=push, barriers=[Shoulder()]).status_steps
    assert type(make_controller(scene, barriers=[Shoulder()]).reference.barriers[-1]) is Shoulder


def variant(**methods):
    return type("Mine", (Shoulder,), methods)


@pytest.mark.parametrize(
    ("barrier", "message"),
    [
        (variant(measure=lambda self, arm, gaps: np.ones((1, 6)))(), "fill `gaps` in place"),
        (variant(__init__=lambda self: None)(), r"must call super\(\).__init__"),
        (Shoulder, "not the class"),
        (type("Mine", (), {"measure": print})(), "not a subclass of GapBarrier"),
        (type("Mine", (), {"law": (400, 40), "row": print})(), "must be a BarrierLaw"),
    ],
)
def test_a_mistake_in_a_barrier_is_named(barrier, message):
    with pytest.raises(ParameterError, match=message):
        JointCompensator(SCARA, LIGHT, [barrier], START)


@pytest.mark.parametrize("row", [None, (1.0, 0.0, 0.0, 2.0)])
def test_a_tool_barrier_must_return_a_row(row):
    barriers = [type("Mine", (), {"row": lambda self, tool: row})()]
    with pytest.raises(ParameterError, match="must return a Row"):
        Compensator(LIGHT, barriers, (0, 0)).step((0, 0))
    with pytest.raises(ParameterError, match="must return a Row"):
        JointCompensator(SCARA, LIGHT, barriers, START)


class Padded(LinkBarrier):
    def measure(self, arm, gaps):
        super().measure(arm, gaps)
        gaps[:, 0] -= 0.05


def test_a_changed_cover_and_a_subclass_keep_their_padding():
    cover = SCARA.cover()
    wider = replace(cover, radii=cover.radii + 0.05)
    heights = []
    for barrier in (
        LinkBarrier(cover, [FLOOR]),
        LinkBarrier(wider, [FLOOR]),
        Padded(cover, [FLOOR]),
    ):
        reference = JointCompensator(SCARA, LIGHT, [barrier], START)
        heights.append([reference.step((0, 0, -30)) for _ in range(1000)][-1].tool[2])
    assert heights == pytest.approx([0.035, 0.085, 0.085], abs=0.003)


def test_a_covers_own_pairs_leave_a_compact_wrist_alone():
    model, cover = load("panda")
    reference = JointCompensator(model, LIGHT, [SelfCollisionBarrier(cover, 0.02)], PANDA_POSE)
    assert {reference.step((0, 0, 0)).status for _ in range(100)} == {Status.FREE}


def test_a_distance_that_no_pose_can_keep_leaves_the_reference_finite():
    model, _ = load("panda")
    barriers = [SelfCollisionBarrier(model.hulls, 0.02)]
    reference = JointCompensator(model, LIGHT, barriers, PANDA_POSE)
    setpoints = [reference.step((0, 0, 0)) for _ in range(600)]
    assert np.isfinite([each.acceleration for each in setpoints]).all()
    assert Status.BRAKING in {each.status for each in setpoints}
