"""Gathers the rows of all barriers on the joint accelerations, and solves for them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from controllers.barriers import (
    GapBarrier,
    JointTravelBarrier,
    Row,
    Rows,
    ToolBarrier,
    ToolMotion,
    TorqueBarrier,
)
from controllers.barriers.gaps import GapRows
from controllers.barriers.links import HullBarrier
from controllers.barriers.speed import smooth_speed_row, tool_speed_cut
from controllers.compiled import compiled
from controllers.errors import ParameterError
from controllers.models import ArmMotion
from controllers.references.active_set import ActiveSetQP
from controllers.references.base import Barrier, Overload
from controllers.references.safety_qp import FREE, Outcome, SafetyQP
from controllers.solvers import Solver
from controllers.status import Status
from controllers.vectors import Array, Vec3, add


class JointConstraints:
    """A set of barriers, sorted by the form in which they give their rows.

    Making it goes through a step's work once, for the arm at rest in `arm`. That checks the
    barriers, and leaves no compiling for the control loop.
    """

    def __init__(
        self,
        barriers: Sequence[Barrier],
        arm: ArmMotion,
        joints: Sequence[str],
        solver: str | Solver,
    ) -> None:
        self._joints = joints
        self._qp = ActiveSetQP(len(joints)) if solver == "auto" else SafetyQP(solver)
        self._on_tool = [b for b in barriers if isinstance(b, ToolBarrier)]
        others = [b for b in barriers if not isinstance(b, ToolBarrier)]
        self._on_arm: list[Any] = [b for b in others if hasattr(b, "rows")]
        measured = [b for b in others if not hasattr(b, "rows")]
        if strangers := [b for b in measured if not isinstance(b, GapBarrier)]:
            raise ParameterError(f"{strangers[0]!r} is not a barrier: it has no row() or rows()")
        if gaps := [b for b in measured if isinstance(b, GapBarrier) and b.conditions]:
            self._on_arm.insert(0, GapRows(gaps, len(joints)))
        self._travel = next((b for b in barriers if isinstance(b, JointTravelBarrier)), None)
        self._torque = next((b for b in barriers if isinstance(b, TorqueBarrier)), None)
        self._blocks = [barrier.rows(arm) for barrier in self._on_arm]
        for rows in [_in_joints([], arm), *self._blocks]:
            _meets(rows.matrix, rows.lower, arm.velocity)

    def solve(
        self,
        hessian: Array,
        wanted: Array,
        arm: ArmMotion,
        ahead: ToolMotion,
        tool_velocity: Vec3,
        speed_limit: float,
        twists: bool,
    ) -> tuple[Array, Outcome]:
        """The safe acceleration nearest to `wanted`. `twists` says that the tool may be turned."""
        start = self._travel.stop_last_joint(arm, wanted) if twists and self._travel else wanted
        rows = [barrier.row(ahead) for barrier in self._on_tool]
        if arm.smoothing < np.inf and speed_limit < np.inf:
            rows.append(smooth_speed_row(arm, tool_velocity, speed_limit))
            speed_limit = np.inf
        self._blocks = blocks = [barrier.rows(arm) for barrier in self._on_arm]
        if rows:
            blocks.append(_in_joints(rows, arm))

        def cut(acceleration: Array) -> Rows | None:
            linear = add(arm.tool_drift.tolist(), arm.tool_jacobian.dot(acceleration).tolist())
            row = tool_speed_cut(tool_velocity, linear, speed_limit, arm.timestep)
            return None if row is None else _in_joints([row], arm)

        outcome = FREE
        if not all(_meets(rows.matrix, rows.lower, start) for rows in blocks) or cut(start):
            outcome = self._qp.solve(
                hessian, start, Rows.join(blocks or [_in_joints([], arm)]), cut
            )
        if outcome.change is not None:
            return start + outcome.change, outcome
        return start, Outcome(
            Status.CONSTRAINED
        ) if outcome is FREE and start is not wanted else outcome

    def explain(self, arm: ArmMotion, outcome: Outcome) -> tuple[tuple[str, ...], Overload | None]:
        """For the last `solve`: the links that were held back, and the joint that is too weak."""
        links, strained = [], outcome.status is Status.CONFLICT
        for row in outcome.binding:
            for barrier, rows in zip(self._on_arm, self._blocks):
                if row < len(rows.lower):
                    strained = strained or barrier is self._torque
                    if isinstance(barrier, HullBarrier):
                        links.append(barrier.link_of(row))
                    break
                row -= len(rows.lower)
        weakest = self._torque.weakest_joint(arm) if strained and self._torque else None
        overload = weakest and Overload(self._joints[weakest[0]], weakest[1])
        return tuple(dict.fromkeys(links)), overload


def _in_joints(rows: list[Row], arm: ArmMotion) -> Rows:
    """Rows on the tool's acceleration a = J q̈ + J̇ q̇, as rows on q̈."""
    normals, lower, *rest = Rows.of(rows)
    return Rows(normals.dot(arm.tool_jacobian[:3]), lower - normals.dot(arm.tool_drift[:3]), *rest)


@compiled
def _meets(matrix: Array, lower: Array, acceleration: Array) -> bool:
    """all(matrix @ acceleration >= lower). With a NaN that is false."""
    for row in range(len(lower)):
        slack = -lower[row]
        for joint in range(len(acceleration)):
            slack += matrix[row, joint] * acceleration[joint]
        if not slack >= 0.0:
            return False
    return True
