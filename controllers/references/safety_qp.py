"""The smallest change to a wanted acceleration that meets every row."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from controllers import checks
from controllers.barriers.base import NO_LABEL, Priority, Rows
from controllers.solvers import Solution, Solver, make_solver
from controllers.solvers.base import TOLERANCE, solve_checked
from controllers.supervision.status import Status
from controllers.vectors import Array, Vec3

_FEW = 16  # rows; up to this many, picking a working set costs more than it saves
MOST_ROUNDS = 24
OUTSIDE = -1e-3  # a gap below this is a recovery, not the ripple of sampling
SOFT = 100.0  # weight on a relaxed row's violation, against 1 on the change in acceleration
SOFT_STEP = 10.0  # its growth with each level of priority
IDLE = 1e-9  # no joint can influence a row whose coefficients are all below this
_ACTIVE = 1e-6  # a multiplier above this pushes


class Outcome(NamedTuple):
    """`change` is added to the wanted acceleration; None unless a barrier acts and is met."""

    status: Status
    change: Any = None
    pushes: Sequence[tuple[int, float]] = ()  # label and multiplier of rows that push
    binding: Sequence[int] = ()  # the indices of the rows that push, the hardest first


FREE = Outcome(Status.FREE)
_CONSTRAINED = Status.CONSTRAINED  # looking up an enum's member is slow


class SafetyQP:
    """min ½ δᵀ H δ subject to A (wanted + δ) ≥ b.

    Of many rows, few bind. The solver sees a working set: the rows that bound in the last step,
    and those that an answer breaks. An answer that breaks none is the optimum over all of them.
    """

    def __init__(self, solver: str | Solver) -> None:
        self._solver = make_solver(solver) if isinstance(solver, str) else solver
        checks.require_methods("a solver", self._solver, "solve")
        self._warm = np.zeros(0, dtype=int)

    def solve(
        self, hessian: Array, wanted: Array, rows: Rows, cut: Callable[[Array], Rows | None]
    ) -> Outcome:
        """`cut` may answer an acceleration with one more row that rules it out."""
        extra = None
        for _ in range(MOST_ROUNDS):
            outcome = self._solve_rows(hessian, wanted, rows)
            if outcome.status is Status.BRAKING:
                return outcome
            answer = wanted if outcome.change is None else wanted + outcome.change
            if extra and extra.matrix.dot(answer)[0] < extra.lower[0] - TOLERANCE:
                return outcome  # the cut had to give way, as would any more
            if (extra := cut(answer)) is None:
                return outcome
            rows = Rows.join([rows, extra])
        return outcome._replace(status=Status.CONFLICT)

    def _solve_rows(self, hessian: Array, wanted: Array, rows: Rows) -> Outcome:
        deficit = rows.lower - rows.matrix.dot(wanted)
        met = deficit <= 0.0  # false for a NaN
        if np.count_nonzero(met) == len(met):
            return FREE
        if len(deficit) <= _FEW:
            matrix = np.ascontiguousarray(rows.matrix)
            if solution := solve_checked(self._solver, hessian, matrix, deficit):
                return _outcome(solution, rows, np.arange(len(deficit)))
        return self._solve_lazily(hessian, deficit, rows, ~met)

    def _solve_lazily(
        self, hessian: Array, deficit: Array, rows: Rows, chosen: np.ndarray
    ) -> Outcome:
        chosen[self._warm[self._warm < len(chosen)]] = True
        for _ in range(MOST_ROUNDS):
            index = chosen.nonzero()[0]
            matrix, lower = np.ascontiguousarray(rows.matrix[index]), deficit[index]
            solution = solve_checked(self._solver, hessian, matrix, lower)
            given_way: int = Priority.POSTURE
            if solution is None:
                solution, given_way = self._relax(hessian, matrix, lower, rows.priority[index])
            if solution is None:
                break
            broken = (rows.matrix.dot(solution.point) < deficit) > chosen
            if not np.count_nonzero(broken):
                self._warm = index[solution.multipliers > _ACTIVE]
                return _outcome(solution, rows, index, given_way)
            chosen |= broken
        return Outcome(Status.BRAKING)

    def _relax(
        self, hessian: Array, matrix: Array, lower: Array, priority: np.ndarray
    ) -> tuple[Solution | None, int]:
        """Let the lowest priorities give way, by as little as possible, until the rest are met.

        Also gives the highest priority that had to.
        """
        size = len(hessian)
        # A row that no joint can influence must not soften the others of its level.
        idle = np.abs(matrix).max(axis=1) < IDLE
        lower = np.where(idle, np.minimum(lower, 0.0), lower)
        for level in [-1] * bool(idle.any()) + sorted(
            set(priority[priority < max(Priority.TORQUE, priority.max())])
        ):
            soft = np.flatnonzero(priority <= level)
            weights = SOFT * SOFT_STEP ** priority[soft]
            wide_hessian = np.eye(size + len(soft))
            wide_hessian[:size, :size] = hessian
            wide_matrix = np.hstack([matrix, np.eye(len(lower))[:, soft] / np.sqrt(weights)])
            if solution := solve_checked(self._solver, wide_hessian, wide_matrix, lower):
                return Solution(solution.point[:size], solution.multipliers), int(level)
        return None, Priority.TORQUE


def _outcome(solution: Solution, rows: Rows, index: np.ndarray, given_way: int = -1) -> Outcome:
    columns = solution.multipliers, index, rows.gap[index], rows.priority[index], rows.label[index]
    return solved(solution.point, np.column_stack(columns).tolist(), given_way)


def solved(change: Array, rows: list[list[float]], given_way: float) -> Outcome:
    """The outcome from each row's multiplier, index, gap, priority and label, when those up to the
    priority `given_way` had to. Rows of POSTURE only steer, and are never in conflict or outside.
    """
    status, pushes = _CONSTRAINED, []
    binding: list[int] = []
    for multiplier, index, gap, priority, label in sorted(rows, reverse=True):
        if multiplier > (_ACTIVE if binding else 0.0):  # the hardest counts, however faint
            binding.append(int(index))
            if gap < OUTSIDE and priority:
                status = Status.RECOVERING
            if label != NO_LABEL:
                pushes.append((int(label), multiplier))
    return Outcome(Status.CONFLICT if given_way > 0 else status, change, pushes, binding)


def pushing(change: Vec3, rows: Iterable[tuple[float, float, float]]) -> Outcome:
    """The same for an answer in closed form, from each active row's multiplier, gap and label."""
    status, pushes = _CONSTRAINED, []
    for multiplier, gap, label in rows:
        if gap < OUTSIDE:
            status = Status.RECOVERING
        if label != NO_LABEL:
            pushes.append((int(label), multiplier))
    return Outcome(status, change, pushes)
