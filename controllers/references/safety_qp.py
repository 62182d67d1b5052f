"""The smallest change to a wanted acceleration that meets every row."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from controllers import checks
from controllers.barriers.base import NO_LABEL, Priority, Rows
from controllers.solvers import Solution, Solver, make_solver
from controllers.solvers.base import TOLERANCE, solve_checked
from controllers.status import Status
from controllers.vectors import Array, Vec3

_FEW = 16  # rows; up to this many, picking a working set costs more than it saves
_ROUNDS = 24
_OUTSIDE = -1e-3  # a gap below this is a recovery, not the ripple of sampling
SOFT = 100.0  # weight on a relaxed row's violation, against 1 on the change in acceleration
SOFT_STEP = 10.0  # its growth with each level of priority
IDLE = 1e-9  # no joint can influence a row whose coefficients are all below this
_ACTIVE = 1e-6  # a multiplier above this pushes


class Outcome(NamedTuple):
    """`change` is None unless a barrier acts and the solver succeeded."""

    status: Status
    change: list[float] | Vec3 | None = None
    pushes: tuple[tuple[int, float], ...] = ()  # label and multiplier of rows that push
    binding: tuple[int, ...] = ()  # the indices of the rows that push, the hardest first


FREE = Outcome(Status.FREE)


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
        for _ in range(_ROUNDS):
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
                return solved(
                    solution.point.tolist(), rows, zip(solution.multipliers.tolist(), range(_FEW))
                )
        return self._solve_lazily(hessian, deficit, rows, ~met)

    def _solve_lazily(
        self, hessian: Array, deficit: Array, rows: Rows, chosen: np.ndarray
    ) -> Outcome:
        chosen[self._warm[self._warm < len(chosen)]] = True
        for _ in range(_ROUNDS):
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
                binding = zip(solution.multipliers.tolist(), index.tolist())
                return solved(solution.point.tolist(), rows, binding, given_way)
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


def solved(
    change: list[float], rows: Rows, multipliers: Iterable[tuple[float, int]], given_way: float = -1
) -> Outcome:
    """The outcome for `multipliers` with their rows' indices, when rows up to the priority
    `given_way` had to. Those of POSTURE only steer: they are never in conflict, nor outside."""
    hardest = sorted((each for each in multipliers if each[0] > _ACTIVE), reverse=True)
    gap, priority, label = rows.gap.item, rows.priority.item, rows.label.item
    each = ((size, gap(i) * (priority(i) > Priority.POSTURE), label(i)) for size, i in hardest)
    status, _, pushes, _ = pushing(change, each)
    status = Status.CONFLICT if given_way > Priority.POSTURE else status
    return Outcome(status, change, pushes, tuple([index for _, index in hardest]))


def pushing(change: list[float] | Vec3, rows: Iterable[tuple[float, float, float]]) -> Outcome:
    """The outcome of a solved QP, from the multiplier, gap and label of its rows."""
    status, pushes = Status.CONSTRAINED, []
    for multiplier, gap, label in rows:
        if multiplier > _ACTIVE:
            if gap < _OUTSIDE:
                status = Status.RECOVERING
            if label != NO_LABEL:
                pushes.append((int(label), multiplier))
    return Outcome(status, change, tuple(pushes))
