"""The paper's safe reference, in task coordinates. It needs no model of the arm."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from controllers.admittance.gains import Admittance
from controllers.barriers import Barrier, ToolBarrier, ToolMotion
from controllers.barriers.table import ToolTable
from controllers.errors import ParameterError
from controllers.paths import Path, PathPoint
from controllers.references.base import Reference, Setpoint
from controllers.references.nearby import Nearby
from controllers.references.qp import Outcome, SafetyQP, general_solver
from controllers.solvers import Solver
from controllers.solvers.projection import Projection
from controllers.supervision.supervisor import Order
from controllers.vectors import ZERO, Floats, Vec3, add, euler_step, scaled, vec3

_SPARE = 1.0  # m/s², by which an answer is guessed to exceed twice the wanted acceleration


class Compensator(Reference):
    """Adds the smallest force to the person's that keeps the admittance's motion safe.

    Args:
        admittance: how the tool yields to force.
        barriers: on the tool.
        start: (2,) or (3,) where the reference starts, at rest [m].
        path: that the spring pulls towards; by default the start.
        timestep: [s].
        speed_limit: of the tool [m/s].
        solver: of the quadratic program.
    """

    coordinates = "task"

    def __init__(
        self,
        admittance: Admittance,
        barriers: Iterable[ToolBarrier],
        start: Floats,
        *,
        path: Path | None = None,
        timestep: float = 1e-3,
        speed_limit: float = math.inf,
        solver: str | Solver = "auto",
    ) -> None:
        self._position, self._velocity = vec3(start, "start"), ZERO
        super().__init__(admittance, path, self._position, timestep, speed_limit)
        self._mass, self._hessian, self._table = ZERO, np.eye(3), ToolTable()
        # The other solvers are there to give a second opinion on every step.
        quick = solver in ("auto", "daqp")
        self._qp = SafetyQP(Projection(general_solver("daqp")) if quick else general_solver(solver))
        self.barriers = barriers

    def resume(self, position: Floats, velocity: Floats) -> None:
        self._position, self._velocity = vec3(position), vec3(velocity)

    def tool_shift(self, change: Floats) -> Vec3:
        return vec3(change)

    def _settle_pose(self) -> Vec3:
        return self._position

    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        if not all(barrier.on_tool for barrier in barriers):
            raise ParameterError("only barriers on the tool fit here: use JointCompensator")
        self._nearby = Nearby(barriers, self.timestep)

    def _yield(self, desired: PathPoint, force: list[float], load: list[float]) -> Vec3:
        return self.translation.acceleration(desired, self._position, self._velocity, force)

    def _stopping(self) -> Vec3:
        return scaled(self._velocity, -self._brake_rate)

    def _make_safe(self, wanted: Vec3, order: Order) -> Outcome:
        return self.filter(
            self.time + self.lead, self._position, self._velocity, wanted, order.hold
        )

    def _integrate(self, desired: PathPoint, plain: Vec3, outcome: Outcome) -> Setpoint:
        position, velocity = self._position, self._velocity
        (mx, my, mz), (px, py, pz), (x, y, z) = self._mass, plain, outcome.acceleration
        x, y, z = float(x), float(y), float(z)
        acceleration, pushes = (x, y, z), self._pushes(outcome)
        self._position, self._velocity = euler_step(position, velocity, acceleration, self.timestep)
        added, status = (mx * (x - px), my * (y - py), mz * (z - pz)), outcome.status
        return Setpoint(
            position, velocity, acceleration, position, velocity, desired, added, status, pushes
        )

    def filter(
        self, time: float, position: Vec3, velocity: Vec3, wanted: Vec3, hold: bool = False
    ) -> Outcome:
        """The safety filter alone: rows and QP for a state and a `wanted` acceleration."""
        timestep, table = self.timestep, self._table
        if (mass := self.translation.gains.mass) is not self._mass:
            # A change in acceleration costs what its force does.
            self._mass, self._hessian = mass, np.diag(np.square(mass) / max(mass) ** 2)
        coasted = add(position, velocity, timestep)
        tool = ToolMotion(time + timestep, timestep, coasted, velocity)
        cut = partial(self._speed.cut_tool, velocity, timestep, table)
        # Guess a size that the answer will not exceed; if it does, look at every barrier.
        size = 2.0 * math.hypot(*wanted) + _SPARE
        for barriers in (self._nearby.select(coasted, velocity, size), self._adapted):
            table.clear()
            for barrier in barriers:
                barrier.fill(tool, table)  # type: ignore[arg-type]
            if hold:
                table.only_brake(velocity, self._hardest_braking)
            outcome = self._qp.solve(self._hessian, wanted, table, cut)
            if not outcome.binding or math.hypot(*outcome.acceleration) <= size:
                break
        return outcome
