import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

from controllers import Status
from controllers.barriers import Rows
from controllers.barriers.table import RowTable
from controllers.references.qp import SafetyQP, general_solver
from controllers.solvers.active_set import ActiveSet
from tests.controllers.strategies import randoms
from tests.support import column, simulate


def solve(hessian, wanted, rows, solver=None):
    table = RowTable(len(wanted))
    table.extend(rows)
    return SafetyQP(solver or ActiveSet(len(wanted))).solve(hessian, wanted, table, lambda _: False)


def problem(random, count, shift):
    size = random.integers(2, 8)
    root, matrix = random.standard_normal((size, size)), random.standard_normal((count, size))
    matrix[-1] = matrix[0]  # rows may depend on each other
    priority = random.integers(0, 5, count).astype(float)
    rows = Rows(
        matrix, random.standard_normal(count) + shift, np.zeros(count), priority, np.arange(count)
    )
    return root @ root.T + 0.01 * np.eye(size), random.standard_normal(size), rows


@settings(max_examples=150)
@given(random=randoms)
def test_it_answers_as_daqp_does_with_or_without_a_conflict(random):
    hessian, wanted, rows = problem(random, random.integers(2, 24), random.uniform(-2, 0.5))
    exact, ours = (
        solve(hessian, wanted, rows, general_solver("daqp")),
        solve(hessian, wanted, rows),
    )
    assume(exact.status is not Status.BRAKING)
    assert ours.status is exact.status
    assert ours.acceleration - wanted == pytest.approx(
        exact.acceleration - wanted, abs=1e-4, rel=1e-4
    )


def test_in_a_conflict_of_hundreds_the_highest_rows_still_hold():
    hessian, wanted, rows = problem(np.random.default_rng(0), 600, 1.0)
    rows.priority[:5], rows.lower[:5] = 5, -0.1
    outcome = solve(hessian, wanted, rows)
    assert outcome.status is Status.CONFLICT
    assert (rows.matrix[:5] @ outcome.acceleration >= -0.1 - 1e-4).all()


@pytest.mark.parametrize("lower", [[1.0, 1.0], [math.nan, -1.0]])
def test_it_brakes_if_the_torque_rows_cannot_be_met_or_read(lower):
    rows = Rows(
        np.array([[1.0], [-1.0]]), np.array(lower), np.zeros(2), np.full(2, 5.0), np.zeros(2)
    )
    assert solve(np.eye(1), np.zeros(1), rows).status is Status.BRAKING


def test_many_rows_of_a_low_priority_leave_room_for_one_of_a_high():
    """Forty obstacles ask for 100 or more, and two rows of travel for at most 0 and at least 60."""
    matrix = np.outer([1] * 40 + [-1, -1, 1], np.eye(7)[0])
    lower, priority = np.r_[100:140, 0, -50, 60], np.array([1] * 40 + [4, 5, 4]) * 1.0
    rows = Rows(matrix, lower * 1.0, 0.0 * lower, priority, -np.ones(43))
    exact = solve(np.eye(7), np.zeros(7), rows, general_solver("daqp")).acceleration
    assert solve(np.eye(7), np.zeros(7), rows).acceleration == pytest.approx(exact, abs=1.5)


def test_a_whole_run_is_the_same_as_under_daqp():
    keys = {"human.kind": "adversary", "duration": 1.5, "limits.tool_speed": 0.4}
    ours, exact = (simulate("panda", keys | {"solver": solver}) for solver in ("auto", "daqp"))
    np.testing.assert_allclose(column(ours, "position"), column(exact, "position"), atol=1e-7)
