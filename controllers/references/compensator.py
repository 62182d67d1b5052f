"""The paper's safe reference, in task coordinates. It needs no model of the arm."""

import math
from collections.abc import Sequence

import numpy as np

from controllers.admittance import Admittance
from controllers.barriers import Row, Rows, ToolBarrier, ToolMotion
from controllers.barriers.speed import tool_speed_cut
from controllers.errors import ParameterError
from controllers.paths import Hold, Path
from controllers.references.base import Reference, Setpoint, clean_wrench
from controllers.references.nearby import Nearby
from controllers.references.projection import most_missed, project
from controllers.references.safety_qp import FREE, Outcome
from controllers.solvers import Solver
from controllers.status import Status
from controllers.vectors import ZERO, Array, Floats, Vec3, add, scaled, vec3

_SPARE = 3.0  # m/s²


class Compensator(Reference):
    """Adds the smallest force to the person's that keeps the admittance's motion safe.

    The reference starts at rest at `start` [m], and its spring pulls towards `path`, which by
    default holds the start. `speed_limit` [m/s] bounds the tool's speed.
    """

    coordinates = "task"

    def __init__(
        self,
        admittance: Admittance,
        barriers: Sequence[ToolBarrier],
        start: Floats,
        *,
        path: Path | None = None,
        timestep: float = 1e-3,
        speed_limit: float = math.inf,
        solver: str | Solver = "daqp",
    ) -> None:
        super().__init__(admittance, barriers, path or Hold(start), timestep, speed_limit, solver)
        self._position, self._velocity = vec3(start, "start"), ZERO
        self._metric = (ZERO, ZERO, np.eye(3))
        self._shortcut = solver == "daqp"  # the others stay a second opinion on every step

    def _prepare(self) -> None:
        if len(self._tool_barriers) < len(self.barriers):
            raise ParameterError("only barriers on the tool fit here: use JointCompensator")
        self._nearby = Nearby(self._tool_barriers, self.timestep)

    def step(self, wrench: Floats, *, load: Floats | None = None, brake: bool = False) -> Setpoint:
        time, position, velocity = self.time, self._position, self._velocity
        force, sound = clean_wrench(wrench)
        desired = self.path.at(time)
        plain = self.admittance.acceleration(desired, position, velocity, force)
        wanted = plain if sound and not brake else scaled(velocity, -self._brake_rate)

        outcome = self.filter(time, position, velocity, wanted)
        acceleration = wanted
        if outcome.change is not None:
            acceleration = add(wanted, outcome.change)
        elif outcome.status is Status.BRAKING:
            acceleration = scaled(velocity, -self._brake_rate)

        # Semi-implicit Euler, as in the physics engine; the barrier law is exact for it.
        self._velocity = add(velocity, acceleration, self.timestep)
        self._position = add(position, self._velocity, self.timestep)
        self._steps += 1
        (mx, my, mz), (x, y, z) = self.admittance.mass, acceleration
        return Setpoint(
            position,
            velocity,
            acceleration,
            position,
            velocity,
            desired,
            (mx * (x - plain[0]), my * (y - plain[1]), mz * (z - plain[2])),
            outcome.status if sound else Status.FAULT,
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

        return self._qp.solve(self._weights()[1], np.array(wanted), Rows.of(rows), cut)

    def _weights(self) -> tuple[Vec3, Array]:
        """H⁻¹'s diagonal and H, which make a change in acceleration cost what its force does."""
        mass = self.admittance.mass
        if mass != self._metric[0]:
            weights = np.square(mass) / max(mass) ** 2
            self._metric = (mass, vec3(1 / weights), np.diag(weights))
        return self._metric[1:]
