"""The one quadratic program: the smallest change to a wanted acceleration that meets every row."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from controllers.barriers.table import NO_LABEL, Priority
from controllers.solvers import Solver, make_solver
from controllers.solvers.base import TableSolver
from controllers.solvers.working_set import WorkingSet
from controllers.supervision.status import Status
from controllers.vectors import Array

OUTSIDE = -1e-3  # a gap below this is a recovery, not the ripple of sampling
_ACTIVE = 1e-6  # a multiplier above this pushes
_ABSURD = 1e5  # rad/s²; a barrier that the joints can hardly influence may ask for more
_MOST_CUTS = 8  # each leaves a far smaller excess than the one before
_FREE, _CONSTRAINED = Status.FREE, Status.CONSTRAINED  # looking up an enum's member is slow


@dataclass(frozen=True, slots=True)
class Slack:
    """Which rows may always be missed, and at what cost against 1 for the change."""

    level: float = -1.0  # their highest priority
    cost: float = 100.0  # at priority 0


RIGID = Slack()


@dataclass(slots=True)
class Outcome:
    status: Status
    acceleration: Any  # None if the solver failed
    pushes: Sequence[tuple[int, float]] = ()  # label and multiplier of rows that push
    binding: Mapping[int, float] = field(default_factory=dict)  # multipliers by row, hardest first


class SafetyQP:
    """min ½ δᵀ H δ subject to A (wanted + δ) ≥ b.

    If not all rows can be met, the lowest priority gives way, and then the next, each by as little
    as it can. Torque limits, and the highest priority that there is, never do.
    """

    def __init__(self, solver: TableSolver) -> None:
        self._solver = solver

    def solve(
        self,
        hessian: Array,
        wanted: Any,
        table: Any,
        cut: Callable[[Any], bool],
        slack: Slack = RIGID,
    ) -> Outcome:
        """`cut` may add a row against an answer, and says whether it did."""
        level, cost, cuts = slack.level, slack.cost, 0
        while True:
            found = self._solver.solve(hessian, wanted, table, level, cost)
            if found is None:
                levels = set(table.rows().priority.tolist())
                level = min((each for each in levels if each > level), default=math.inf)
                if level >= max(Priority.TORQUE, *levels, 0):
                    return Outcome(Status.BRAKING, None)
            elif (cuts and level >= Priority.SPEED) or cuts == _MOST_CUTS or not cut(found[0]):
                break
            else:
                cuts += 1
        acceleration, rows = found
        if not rows:
            return Outcome(_FREE, wanted, (), {})
        return _outcome(acceleration, rows, level > slack.level and level > 0.0)


def general_solver(solver: str | Solver) -> TableSolver:
    return WorkingSet(make_solver(solver) if isinstance(solver, str) else solver)


def _outcome(acceleration: Any, rows: list[Any], conflict: bool) -> Outcome:
    """Rows of POSTURE only steer, and are never in conflict or outside."""
    if not math.hypot(*acceleration) < _ABSURD:
        return Outcome(Status.BRAKING, None)
    status, pushes = _CONSTRAINED, []
    binding: dict[int, float] = {}
    if len(rows) > 1:
        rows.sort(reverse=True)
    for multiplier, index, gap, priority, label in rows:
        if multiplier > (_ACTIVE if binding else 0.0):  # the hardest counts, however faint
            binding[int(index)] = multiplier
            if gap < OUTSIDE and priority:
                status = Status.RECOVERING
            if label != NO_LABEL:
                pushes.append((int(label), multiplier))
    return Outcome(Status.CONFLICT if conflict else status, acceleration, pushes, binding)
