import numpy as np
import pytest
from hypothesis import given, settings

from controllers import Admittance, JointCompensator
from controllers.barriers import BarrierLaw, LinkBarrier, ShapeBarrier
from controllers.models import UrdfArm
from controllers.shapes import Box, Capsule, HalfSpace
from tests.controllers.arms import load
from tests.controllers.strategies import KINDS, random_shape, randoms

MASS = '<inertial><mass value="1"/><inertia ixx=".01" iyy=".01" izz=".01" ixy="0" ixz="0" iyz="0"/></inertial>'  # noqa: E501


def floating_plate(folder):
    """A plate on three slides and three hinges, with its tool 0.1 m above its centre."""
    text = '<robot name="plate"><link name="l0"/>'
    for index, axis in enumerate(["1 0 0", "0 1 0", "0 0 1"] * 2, start=1):
        plate = '<collision><origin xyz="0 0 -0.1"/><geometry><box size="0.3 0.2 0.02"/></geometry></collision>'  # noqa: E501
        text += (
            f'<link name="l{index}">{MASS}{plate * (index == 6)}</link>'
            f'<joint name="j{index}" type="{"prismatic" if index < 4 else "revolute"}">'
            f'<parent link="l{index - 1}"/><child link="l{index}"/><axis xyz="{axis}"/>'
            '<limit lower="-2" upper="2" effort="1000" velocity="10"/></joint>'
        )
    (folder / "plate.urdf").write_text(text + "</robot>")
    return UrdfArm(folder / "plate.urdf")


class ClosestPointOnly:
    """The twin: one row for each pair."""

    def __init__(self, barrier):
        self.barrier = barrier

    def rows(self, arm):
        return self.barrier._every_pair(arm).rows()


@pytest.mark.parametrize(
    "shape",
    [
        HalfSpace((0, 0, -0.2), (0, 0, 1)),
        Box((0.02, 0, -0.25), (0.1, 0.6, 0.1), (0, 0, 0.4)),  # narrower than the plate
        Capsule((-1, 0, -0.22), (1, 0, -0.22), 0.02),
    ],
    ids=["floor", "ledge", "rail"],
)
def test_a_face_that_is_pressed_flat_neither_chatters_nor_sinks(shape, tmp_path):
    model = floating_plate(tmp_path)

    def press(wrap):
        barrier = LinkBarrier(model.hulls, [ShapeBarrier(shape, 0.03)])
        turning = Admittance(0.05, 0.5, 0, "y" if isinstance(shape, Capsule) else "xy")
        start = [0, 0, 0, 0.0 if isinstance(shape, Capsule) else 0.15, 0.25, 0]
        reference = JointCompensator(
            model, Admittance(4, 60, 0, "z"), [wrap(barrier)], start, rotation=turning
        )
        steps = [reference.step((0, 0, -30)) for _ in range(2500)]
        deepest = min(barrier.gaps(model.at_rest(s.position)).min() for s in steps[::10])
        return (
            deepest,
            np.abs(np.diff([s.acceleration for s in steps[-500:]], axis=0)).max(),
            steps[-1],
        )

    deepest, chatter, last = press(lambda barrier: barrier)
    assert deepest > -2e-4
    assert chatter < 0.01
    assert abs(last.position[4]) < 0.01  # it lies flat
    assert last.held_links == ("l6",)
    assert press(ClosestPointOnly)[1] > 1


@settings(max_examples=8)
@given(random=randoms)
def test_a_pair_gets_no_row_only_while_that_would_not_bind(random):
    model = load("panda")[0]
    law = BarrierLaw((700, 70), braking=3.0)
    shapes = [ShapeBarrier(random_shape(random, k), 0.03, law) for k in random.choice(KINDS[:3], 6)]
    lazy, eager = LinkBarrier(model.hulls, shapes), LinkBarrier(model.hulls, shapes)
    q, (swing, rate) = (
        model.sample_poses(9, 0.5)[random.integers(9)],
        random.uniform(0, [[0.5], [5]], (2, 7)),
    )
    for time in np.arange(300) * 1e-3:
        arm = model.motion(q + swing * np.sin(rate * time), swing * rate * np.cos(rate * time))
        table, everything = lazy._table(arm), eager._every_pair(arm).rows()
        missing = np.delete(everything.lower, table.data[: table.count, -1].astype(int))
        assert (missing < -5).all()  # m/s²
