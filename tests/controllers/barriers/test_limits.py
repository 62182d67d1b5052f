"""The compiled rows of the limits, against their plain statements."""

import math

import numpy as np
import pytest

from controllers.barriers import (
    JointSpeedBarrier,
    JointTravelBarrier,
    LoadBarrier,
    Rows,
    SingularityBarrier,
    TorqueBarrier,
)
from controllers.barriers.table import RowTable
from tests.controllers.arms import check_gaps, load


def motions(model, smoothing=math.inf):
    random = np.random.default_rng(0)
    for q in model.sample_poses(10):
        arm = model.motion(q, random.uniform(-2, 2, len(q)), random.uniform(-40, 40, 6))
        arm.acceleration[:] = random.uniform(-5, 5, len(q))
        arm.smoothing, arm.memory = smoothing, math.exp(-smoothing * arm.timestep)
        yield arm


def filled(barrier, arm):
    barrier.fill(arm, table := RowTable(arm.joints))
    return table.rows()


@pytest.mark.parametrize("name", ["panda", "gantry"])
def test_the_slack_of_torque_and_speed_rows_is_what_is_left_of_the_limit(name):
    model = load(name)[0]
    for arm in motions(model):
        torque = model.torque(arm.position, arm.velocity, arm.acceleration, arm.wrench)
        heavier = model.torque(arm.position, arm.velocity, 1.2 * arm.acceleration, arm.wrench)
        plain, doubted, coasting = (
            0.9 * model.torque_limits + np.outer([1, -1], each)
            for each in (torque, heavier, arm.coasting_torque)
        )
        for barrier, left in (
            (TorqueBarrier(model.torque_limits), plain),
            (
                TorqueBarrier(model.torque_limits, heavier=1.2),
                np.where(coasting > 0, doubted, plain),
            ),
            (
                JointSpeedBarrier(model.speed_limits),
                50 * (0.97 * model.speed_limits + np.outer([1, -1], arm.velocity))
                + np.outer([1, -1], arm.acceleration),
            ),
        ):
            rows = barrier.rows(arm)
            assert rows.matrix @ arm.acceleration - rows.lower == pytest.approx(
                left[np.isfinite(left)]
            )


def test_doubting_torque_rows_count_on_no_help_from_an_unmodelled_torque():
    model = load("panda")[0]
    arm, barrier = model.at_rest(np.zeros(7)), TorqueBarrier(model.torque_limits, heavier=1.2)
    without, unmodelled = barrier.rows(arm).lower, np.linspace(-1, 1, 7)
    arm.coasting_torque += unmodelled
    counted = barrier.rows(arm).lower
    arm.unmodelled_torque[:] = unmodelled
    assert barrier.rows(arm).lower == pytest.approx(np.maximum(without, counted))


@pytest.mark.parametrize("smoothing", [math.inf, 40.0])
def test_a_subclass_that_measures_for_itself_gets_the_same_rows(smoothing):
    model = load("panda")[0]
    for kind, arguments in (
        (JointTravelBarrier, (model.lower, model.upper, np.arange(1, 8))),
        (LoadBarrier, (model, 0.1)),
        (SingularityBarrier, (model,)),
    ):
        calls = []

        def measure(self, arm, gaps, kind=kind, calls=calls):
            calls.append(kind.measure(self, arm, gaps))

        own = type("Own", (kind,), {"measure": measure})(*arguments)
        for arm in motions(model, smoothing):
            for ours, theirs in zip(filled(kind(*arguments), arm), filled(own, arm)):
                np.testing.assert_allclose(ours, theirs, atol=1e-9)
        assert len(calls) == 10


def test_a_subclass_may_change_the_rows_of_a_limit():
    class Gentler(TorqueBarrier):
        def rows(self, arm):
            matrix, lower, *rest = super().rows(arm)
            return Rows(matrix, lower + 1, *rest)

    model = load("gantry")[0]
    arm, limits = next(motions(model)), model.torque_limits
    assert filled(Gentler(limits), arm).lower == pytest.approx(
        filled(TorqueBarrier(limits), arm).lower + 1
    )


@pytest.mark.parametrize("name", ["panda", "gantry"])
def test_the_load_matches_finite_differences(name):
    check_gaps(load(name)[0], LoadBarrier(load(name)[0], 0.01))
