import math

import numpy as np
import pytest

from controllers.barriers import (
    GapBarrier,
    JointSpeedBarrier,
    JointTravelBarrier,
    LoadBarrier,
    Rows,
    SingularityBarrier,
    TorqueBarrier,
)
from controllers.barriers.gaps import GapRows
from controllers.barriers.limit_rows import LimitRows
from controllers.barriers.table import RowTable
from tests.controllers.arms import load


def in_order(rows):
    table = np.column_stack([rows.priority, rows.matrix, rows.lower, rows.gap])
    table = table[np.abs(rows.matrix).max(axis=1) > 0]
    return table[np.lexsort(table.round(7).T[::-1])]


@pytest.mark.parametrize("name", ["panda", "xarm", "gantry"])
@pytest.mark.parametrize("smoothing", [math.inf, 40.0])
def test_the_compiled_rows_are_those_of_the_barriers(name, smoothing):
    model, random = load(name)[0], np.random.default_rng(0)
    barriers = [
        JointTravelBarrier(model.lower, model.upper, random.uniform(1, 9, model.joints)),
        JointSpeedBarrier(model.speed_limits),
        TorqueBarrier(model.torque_limits),
        LoadBarrier(model, 0.3),
        SingularityBarrier(model),
    ]
    plain = [GapRows([b], model.joints) if isinstance(b, GapBarrier) else b for b in barriers]
    for q in model.sample_poses(30):
        arm = model.motion(q, random.uniform(-2, 2, len(q)), random.uniform(-40, 40, 6))
        arm.acceleration[:] = random.uniform(-5, 5, len(q))
        arm.smoothing, arm.memory = smoothing, math.exp(-smoothing * arm.timestep)
        LimitRows(barriers, model.joints).fill(arm, table := RowTable(model.joints))
        expected = in_order(Rows.join([barrier.rows(arm) for barrier in plain]))
        np.testing.assert_allclose(in_order(table.rows()), expected, atol=1e-7)
