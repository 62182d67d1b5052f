"""Gathers the rows of all barriers on the joint accelerations, and solves for them."""

import math
from collections.abc import Sequence
from typing import Any

from controllers.barriers import (
    GapBarrier,
    JointTravelBarrier,
    Priority,
    Row,
    Rows,
    ToolBarrier,
    ToolMotion,
    TorqueBarrier,
)
from controllers.barriers.gaps import GapRows
from controllers.barriers.limit_rows import KINDS, LimitRows
from controllers.barriers.links import HullBarrier
from controllers.barriers.speed import SmoothSpeedLimit, tool_speed_cut
from controllers.barriers.table import PRIORITY, SOURCE, RowTable
from controllers.errors import ParameterError
from controllers.models import ArmMotion
from controllers.references.active_set import ActiveSetQP
from controllers.references.base import Barrier, Overload
from controllers.references.giving_way import GivingWay
from controllers.references.safety_qp import FREE, Outcome, SafetyQP
from controllers.solvers import Solver
from controllers.supervision.status import Status
from controllers.vectors import Array, Vec3, add

_STOPPED = Outcome(Status.CONSTRAINED)  # by the last joint's travel alone


SpeedLimit = tuple[Vec3, float]
"""The tool's present velocity, and the limit on its speed [m/s]."""


class JointConstraints:
    """A set of barriers, sorted by the form in which they give their rows.

    Args:
        barriers: on the tool or on the arm.
        arm: at rest. Going through a step's work for it checks the barriers, and leaves no
            compiling for the control loop.
        joints: their names.
        solver: of the quadratic program.
        giving_way: takes over while the arm is overpowered.
    """

    def __init__(
        self,
        barriers: Sequence[Barrier],
        arm: ArmMotion,
        joints: Sequence[str],
        solver: str | Solver,
        giving_way: GivingWay,
    ) -> None:
        self._joints, self._table = joints, RowTable(len(joints))
        self._qp = ActiveSetQP(len(joints)) if solver == "auto" else SafetyQP(solver)
        self._giving_way, self._smooth_speed = giving_way, SmoothSpeedLimit()
        limits = {type(barrier): barrier for barrier in barriers if type(barrier) in KINDS}
        self._limits = LimitRows(list(limits.values()), len(joints))
        self._hulls: list[HullBarrier] = []
        self._on_tool: list[ToolBarrier] = []
        self._on_arm: list[Any] = []
        self._sort([b for b in barriers if b is not limits.get(type(b))])
        self._travel = next((b for b in barriers if isinstance(b, JointTravelBarrier)), None)
        self._torque = next((b for b in barriers if isinstance(b, TorqueBarrier)), None)
        self._copies_motion = not all(map(_is_ours, barriers))
        self._limits.warm_up(arm)
        self._gather(arm, [])

    def _sort(self, barriers: Sequence[Any]) -> None:
        gaps = []
        for barrier in barriers:
            if isinstance(barrier, ToolBarrier):
                self._on_tool.append(barrier)
            elif isinstance(barrier, HullBarrier) and _is_ours(barrier):
                self._hulls.append(barrier)
            elif hasattr(barrier, "rows") and not _measures_hulls_itself(barrier):
                self._on_arm.append(barrier)
            elif not isinstance(barrier, GapBarrier):
                raise ParameterError(
                    f"{barrier!r} is not a barrier: it has no row() or rows(), and is not a "
                    "subclass of GapBarrier"
                )
            elif not hasattr(barrier, "conditions"):
                name = type(barrier).__name__
                raise ParameterError(f"{name} must call super().__init__(law, conditions, …)")
            elif barrier.conditions:
                gaps.append(barrier)
        if gaps:
            self._on_arm.append(GapRows(gaps, len(self._joints)))

    def solve(
        self, hessian: Array, wanted: Array, arm: ArmMotion, speed: SpeedLimit, twists: bool
    ) -> tuple[Array, Outcome]:
        """The safe acceleration nearest to `wanted`. `twists` says that the tool may be turned."""
        start = self._travel.stop_last_joint(arm, wanted) if twists and self._travel else wanted
        if gives_way := self._giving_way.is_on(arm.time):
            start = self._find_goal(hessian, start, arm)
        on_tool = self._tool_rows(arm) if self._on_tool else []
        if arm.memory and speed[1] < math.inf:
            on_tool.append(self._smooth_speed.row(arm, *speed))
            speed = speed[0], math.inf
        self._gather(arm, on_tool)
        if gives_way:
            return self._giving_way.constrain(hessian, start, self._table, arm, speed)
        if isinstance(self._qp, ActiveSetQP):
            outcome = self._qp.solve(hessian, start, self._table, arm, *speed)
        else:
            outcome = self._qp.solve(
                hessian, start, self._table.rows(), lambda answer: _speed_cut(arm, speed, answer)
            )
        if outcome.change is not None:
            return start + outcome.change, outcome
        return start, _STOPPED if outcome is FREE and start is not wanted else outcome

    def _find_goal(self, hessian: Array, wanted: Array, arm: ArmMotion) -> Array:
        """From plain rows, as the goal is smoothed afterwards."""
        memory, arm.memory = arm.memory, 0.0
        self._gather_compiled(arm)
        if self._on_tool:
            self._table.append(_in_joints(self._tool_rows(arm), arm))
        arm.memory = memory
        return self._giving_way.find_goal(hessian, wanted, self._table, arm)

    def _tool_rows(self, arm: ArmMotion) -> list[Row]:
        ahead = ToolMotion(arm.time, arm.timestep, arm.tool_position, arm.tool_twist[:3])
        return [barrier.row(ahead) for barrier in self._on_tool]

    def _gather_compiled(self, arm: ArmMotion) -> None:
        table = self._table
        table.count = 0
        self._ends: list[int] = []
        for hulls in self._hulls:
            hulls.fill(arm, table)
            self._ends.append(table.count)
        self._limits.fill(arm, table)

    def _gather(self, arm: ArmMotion, on_tool: list[Row]) -> None:
        table = self._table
        self._gather_compiled(arm)
        if self._on_arm:
            # Our own motion is written over in the next step, and a user's barrier might keep it.
            motion = arm.copy() if self._copies_motion else arm
            for barrier in self._on_arm:
                table.append(barrier.rows(motion))
        if on_tool:
            table.append(_in_joints(on_tool, arm))

    def explain(self, arm: ArmMotion, outcome: Outcome) -> tuple[tuple[str, ...], Overload | None]:
        """For the last `solve`: the links that were held back, and the joint that is too weak."""
        links: dict[str, None] = {}
        strained, data = outcome.status is Status.CONFLICT, self._table.data
        for row in outcome.binding:
            for hulls, end in zip(self._hulls, self._ends):
                if row < end:
                    links[hulls.link_of(int(data.item(row, SOURCE)))] = None
                    break
            else:
                is_torque = row < self._table.count and data.item(row, PRIORITY) == Priority.TORQUE
                strained = strained or is_torque
        strained = strained or self._giving_way.is_on(arm.time)
        weakest = self._torque.weakest_joint(arm) if strained and self._torque else None
        if weakest:
            self._giving_way.extend(arm.time)
        return tuple(links), weakest and Overload(self._joints[weakest[0]], weakest[1])


def _is_ours(barrier: object) -> bool:
    """Not a user's class, nor a user's subclass, which may override what the fast paths skip."""
    return type(barrier).__module__.startswith("controllers.")


def _measures_hulls_itself(barrier: object) -> bool:
    """The inherited `rows` would pass over such a subclass's `measure`."""
    return isinstance(barrier, HullBarrier) and type(barrier).measure is not HullBarrier.measure


def _speed_cut(arm: ArmMotion, speed: SpeedLimit, acceleration: Array) -> Rows | None:
    linear = add(arm.linear_drift, arm.tool_jacobian.dot(acceleration).tolist())
    row = tool_speed_cut(speed[0], linear, speed[1], arm.timestep)
    return None if row is None else _in_joints([row], arm)


def _in_joints(rows: list[Row], arm: ArmMotion) -> Rows:
    """Rows on the tool's acceleration a = J q̈ + J̇ q̇, as rows on q̈."""
    normals, lower, *rest = Rows.of(rows)
    return Rows(normals.dot(arm.tool_jacobian[:3]), lower - normals.dot(arm.tool_drift[:3]), *rest)
