"""What the controller asks of a drive's control law."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from controllers.references import Setpoint
from controllers.sensing.measurement import Measurement
from controllers.supervision.supervisor import Order
from controllers.vectors import Floats, Vec3

State = tuple[Floats, Floats]
"""A position and a velocity in the reference's coordinates."""


@dataclass(slots=True)
class Tracking:
    """One cycle's command, and what the reference needs to know of how the arm follows."""

    torque: list[float]  # N·m, before any limit
    output: list[float]  # in the drive's unit, within its limits
    reference: Vec3  # m, where the tool should be now
    tube: float  # the largest share of its tube that an error takes up
    stray: str  # the joint that is not where the reference takes it to be, if any
    disturbance: Sequence[float]  # the unmodelled acceleration, if it is known
    applied: Sequence[float] = ()  # N·m, that a torque drive's motors will give in all


class DriveControl(Protocol):
    delay: float  # control periods until a command acts

    def track(self, setpoints: list[Setpoint], measured: Measurement, order: Order) -> Tracking:
        """The command that carries out the last of `setpoints`; the others' cycles were missed."""

    def resume(self, measured: Measurement, order: Order) -> State:
        """Forget the reference so far, and give the state from which it is to start again."""


class DelayLine:
    """Gives the setpoint that the arm should have reached by now, `delay` periods back."""

    def __init__(self, delay: float) -> None:
        self._setpoints: deque[Setpoint] = deque(maxlen=math.ceil(delay - 1e-9) + 1)
        self._share = round(math.ceil(delay - 1e-9) - delay, 9)  # of the way to the next one

    @property
    def is_full(self) -> bool:
        return len(self._setpoints) == self._setpoints.maxlen

    def clear(self) -> None:
        self._setpoints.clear()

    def due(self, newest: list[Setpoint]) -> Setpoint:
        self._setpoints += newest
        if not (self._share and self.is_full):
            return self._setpoints[0]
        before, after = self._setpoints[0], self._setpoints[1]

        def between(field: str) -> tuple[float, ...]:
            ends = zip(getattr(before, field), getattr(after, field))
            return tuple(a + self._share * (b - a) for a, b in ends)

        return before._replace(**{f: between(f) for f in ("position", "velocity", "tool")})  # type: ignore[arg-type]
