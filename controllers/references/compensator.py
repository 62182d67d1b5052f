"""The paper's safe reference, in task coordinates. It needs no model of the arm."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from controllers.admittance.gains import Admittance
from controllers.barriers import Row, Rows, ToolBarrier, ToolMotion
from controllers.barriers.speed import tool_speed_cut
from controllers.errors import ParameterError
from controllers.paths import Hold, Path, PathPoint
from controllers.references.base import Barrier, Reference, Setpoint
from controllers.references.nearby import Nearby
from controllers.references.projection import most_missed, project
from controllers.references.safety_qp import FREE, Outcome, SafetyQP
from controllers.solvers import Solver
from controllers.supervision.status import Status
from controllers.vectors import ZERO, Array, Floats, Vec3, add, scaled, vec3

_SPARE = 3.0  # m/s²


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
        super().__init__(admittance, path or Hold(self._position), timestep, speed_limit)
        self._metric = (ZERO, ZERO, np.eye(3))
        self._shortcut = solver in ("auto", "daqp")  # the others give a second opinion every step
        self._qp = SafetyQP("daqp" if self._shortcut else solver)
        self.barriers = barriers

    def resume(self, position: Floats, velocity: Floats) -> None:
        self._position, self._velocity = vec3(position), vec3(velocity)

    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        on_tool = [barrier for barrier in barriers if isinstance(barrier, ToolBarrier)]
        if len(on_tool) < len(barriers):
            raise ParameterError("only barriers on the tool fit here: use JointCompensator")
        self._tool_barriers, self._nearby = on_tool, Nearby(on_tool, self.timestep)

    def _look_ahead(self, load: list[float]) -> None:
        """`filter` does it, as it needs no model."""

    def _yield(self, motion: None, desired: PathPoint, force: list[float]) -> Vec3:
        return self.translation.acceleration(desired, self._position, self._velocity, force)

    def _stopping(self) -> Vec3:
        return scaled(self._velocity, -self._brake_rate)

    def _make_safe(self, motion: None, wanted: Vec3) -> tuple[Vec3, Outcome]:
        outcome = self.filter(self.time + self.lead, self._position, self._velocity, wanted)
        if outcome.change is not None:
            return add(wanted, outcome.change), outcome
        return self._stopping() if outcome.status is Status.BRAKING else wanted, outcome

    def _integrate(
        self, motion: None, desired: PathPoint, plain: Vec3, acceleration: Vec3, outcome: Outcome
    ) -> Setpoint:
        position, velocity = self._position, self._velocity
        self._velocity = add(velocity, acceleration, self.timestep)
        self._position = add(position, self._velocity, self.timestep)
        (mx, my, mz), (x, y, z) = self.translation.gains.mass, acceleration
        return Setpoint(
            position,
            velocity,
            acceleration,
            position,
            velocity,
            desired,
            (mx * (x - plain[0]), my * (y - plain[1]), mz * (z - plain[2])),
            outcome.status,
            self._pushes(outcome),
        )

    def filter(self, time: float, position: Vec3, velocity: Vec3, wanted: Vec3) -> Outcome:
        """The safety filter alone: rows and QP for a state and a `wanted` acceleration."""
        ahead = add(position, velocity, self.timestep)
        tool = ToolMotion(time + self.timestep, self.timestep, ahead, velocity)
        # Guess a size that the answer will not exceed; if it does, look at every barrier.
        size = 2.0 * math.hypot(*wanted) + _SPARE
        rows = [barrier.row(tool) for barrier in self._nearby.select(ahead, velocity, size)]
        outcome = self._solve(rows, velocity, wanted)
        if outcome.change is not None and math.hypot(*add(wanted, outcome.change)) > size:
            rows = [barrier.row(tool) for barrier in self._tool_barriers]
            outcome = self._solve(rows, velocity, wanted)
        return outcome

    def _solve(self, rows: list[Row], velocity: Vec3, wanted: Vec3) -> Outcome:
        timestep, limit = self.timestep, self.speed_limit
        quick: Outcome | None = FREE
        if missed := most_missed(rows, wanted):
            quick = project(missed, rows, wanted, self._weights()[0]) if self._shortcut else None
        if quick:
            acceleration = wanted if quick.change is None else add(wanted, quick.change)
            if tool_speed_cut(velocity, acceleration, limit, timestep) is None:
                return quick

        def cut(acceleration: Array) -> Rows | None:
            row = tool_speed_cut(velocity, acceleration.tolist(), limit, timestep)
            return None if row is None else Rows.of([row])

        outcome = self._qp.solve(self._weights()[1], np.array(wanted), Rows.of(rows), cut)
        return outcome if outcome.change is None else outcome._replace(change=vec3(outcome.change))

    def _weights(self) -> tuple[Vec3, Array]:
        """H⁻¹'s diagonal and H, which make a change in acceleration cost what its force does."""
        mass = self.translation.gains.mass
        if mass != self._metric[0]:
            weights = np.square(mass) / max(mass) ** 2
            self._metric = (mass, vec3(1 / weights), np.diag(weights))
        return self._metric[1:]
