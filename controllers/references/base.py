"""What the task-space and joint-space references share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from controllers.admittance import Admittance
from controllers.barriers import ArmBarrier, BarrierLaw, GapBarrier, ToolBarrier
from controllers.errors import ParameterError
from controllers.paths import Path, PathPoint
from controllers.references.safety_qp import Outcome, SafetyQP
from controllers.solvers import Solver
from controllers.status import Status
from controllers.vectors import Floats, Vec3, floats, require_positive

Barrier = ToolBarrier | GapBarrier | ArmBarrier

_ABSURD = 1e6  # N; a larger reading comes from a broken sensor


class Setpoint(NamedTuple):
    """The safe reference at one sample. Tool quantities are in the world frame."""

    position: Sequence[float]  # in the tracked coordinates: the tool's, or the joints'
    velocity: Sequence[float]  # over the step that ended here
    acceleration: Sequence[float]  # over the step that starts here
    tool: Vec3  # m
    tool_velocity: Vec3  # m/s
    desired: PathPoint
    compensation: Vec3  # N, what the barriers added to the force
    status: Status
    pushes: dict[int, float]  # N, for the label of each barrier that pushes back
    held_links: tuple[str, ...] = ()  # the links that a barrier holds back, the hardest first


class Reference(ABC):
    """An admittance whose motion is kept safe by barriers. It advances one step for each call.

    `admittance` and `barriers` may be replaced between steps.
    """

    coordinates: str

    def __init__(
        self,
        admittance: Admittance,
        barriers: Sequence[Barrier],
        path: Path,
        timestep: float,
        speed_limit: float,
        solver: str | Solver,
    ) -> None:
        require_positive("timestep and speed_limit", timestep, speed_limit)
        self.admittance, self.path = admittance, path
        self.timestep, self.speed_limit = timestep, speed_limit
        self.barriers = barriers
        self._qp = SafetyQP(solver)
        self._steps = 0

    @property
    def time(self) -> float:
        """The time of the next setpoint [s]."""
        return self._steps * self.timestep

    @property
    def barriers(self) -> Sequence[Barrier]:
        return self._barriers

    @barriers.setter
    def barriers(self, barriers: Sequence[Barrier]) -> None:
        laws = {law for barrier in barriers if (law := getattr(barrier, "law", None))}
        for law in laws:
            law.check_timestep(self.timestep)
        # Braking at a rate between every law's slow root and its k2 meets all fixed barriers.
        self._brake_rate = max(law.condition().slow for law in laws or [BarrierLaw()])
        self._barriers = tuple(barriers)
        self._tool_barriers = [b for b in barriers if isinstance(b, ToolBarrier)]
        self._prepare()

    @abstractmethod
    def _prepare(self) -> None:
        """Get ready for new barriers."""

    @abstractmethod
    def step(self, wrench: Floats, *, load: Floats | None = None, brake: bool = False) -> Setpoint:
        """Advance under `wrench`, the force [N] and perhaps torque [N·m] on the tool.

        `load` is the wrench that the motors have to hold, if `wrench` has been filtered.
        `brake` ignores the admittance and comes to rest, still within the barriers.
        """

    def _pushes(self, outcome: Outcome) -> dict[int, float]:
        """Multipliers as forces: the objectives are scaled by the largest mass."""
        pushes: dict[int, float] = {}
        for label, multiplier in outcome.pushes:
            pushes[label] = pushes.get(label, 0.0) + max(self.admittance.mass) * multiplier
        return pushes


def clean_wrench(wrench: Floats) -> tuple[list[float], bool]:
    """A force or wrench padded to 6 floats, and whether it was usable. If not, it is zero."""
    values = floats(wrench)
    if len(values) != 6:
        if len(values) not in (2, 3):
            raise ParameterError(f"a force has 2 or 3 numbers and a wrench 6, got {len(values)}")
        values += [0.0] * (6 - len(values))
    sound = math.hypot(*values) < _ABSURD  # false for NaN too
    return (values if sound else [0.0] * 6), sound
