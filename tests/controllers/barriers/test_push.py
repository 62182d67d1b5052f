import numpy as np
import pytest

from controllers import Limits, ParameterError, SafeController
from controllers.barriers import BarrierLaw
from controllers.barriers.push import PushBarrier, Strength
from controllers.barriers.table import RowTable
from tests.controllers.arms import ARMS, load, state
from tests.support import jacobian

STRETCHED = [0.0, 1.2, 0.0, -0.6, 0.0, 1.85, 0.785]


def strength(model, rate=np.inf):
    return Strength(model, 0.1, np.full(model.joints, rate))


@pytest.mark.parametrize("name", ["panda", "gantry", "two_link"])
def test_the_rows_are_the_slopes_of_the_gaps(name):
    model = load(name)[0]
    if name == "two_link":
        model = type(model)(*ARMS[name], planar=True)
        model.torque_limits = np.array([150.0, 80.0])
    barrier, (q, rate) = PushBarrier(strength(model, 700), 40, 2, BarrierLaw()), state(model)

    def rows(position):
        barrier.fill(model.motion(position, rate), table := RowTable(model.joints))
        return table.rows()

    assert len(rows(q).gap)
    np.testing.assert_allclose(rows(q).matrix, jacobian(lambda q: rows(q).gap, q), atol=1e-6)


def test_the_largest_push_takes_the_share_in_the_worst_of_all_directions():
    model, random = load("panda")[0], np.random.default_rng(0)
    directions, rest = random.standard_normal((40_000, 6)), np.zeros(7)
    directions /= np.linalg.norm(directions, axis=1)[:, None]
    for q in model.sample_poses(5):
        multiple, joint = strength(model).holdable(q, 40, 2)
        weight = np.array(model.torque(q, rest, rest, np.zeros(6)))
        per_unit = weight - [model.torque(q, rest, rest, unit) for unit in np.eye(6)]
        pushes = multiple * directions * np.repeat([40, 2], 3)
        shares = np.abs(1.1 * weight - pushes @ per_unit).max(axis=0) / model.torque_limits
        assert 0.83 < shares.max() <= 0.85
        assert model.joint_names[shares.argmax()] == joint


def test_the_barrier_is_at_its_boundary_under_the_largest_push():
    model = load("panda")[0]
    slow, q = strength(model, 300), np.array(STRETCHED)
    force = slow.holdable(q, 1).size
    assert force < 0.97 * strength(model).holdable(q, 1).size
    PushBarrier(slow, force, 0, BarrierLaw()).fill(model.at_rest(q), table := RowTable(7))
    assert table.rows().gap.min() == pytest.approx(0, abs=1e-12)


def test_a_start_that_is_too_weak_is_told_so_and_the_arm_stays_there():
    model = load("panda")[0]
    force = strength(model).holdable(np.array(STRETCHED), 1).size
    with pytest.warns(UserWarning, match=f"only {force:.3g} N, not the stated 100 N.*joint2"):
        controller = SafeController(
            model, None, STRETCHED, limits=Limits(push=100, manipulability=0)
        )
    for _ in range(20):
        command = controller.step(STRETCHED, np.zeros(7), [0, 0, 0])
    assert command.setpoint.position == pytest.approx(STRETCHED, abs=1e-9)


def test_a_push_that_cannot_be_kept_to_is_not_passed_over():
    with pytest.warns(UserWarning, match="no torque limits"):
        SafeController(load("panda")[0], None, STRETCHED, limits=Limits(push=9, torque=np.inf))
    with pytest.raises(ParameterError, match="push"):
        Limits(push=-1)
