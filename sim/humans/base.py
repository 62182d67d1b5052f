"""The interface of everything that pushes the tool by script."""

from collections.abc import Sequence
from typing import Protocol

from controllers.vectors import ZERO, Vec3
from sim.assembly import Stage

NO_WRENCH = ZERO + ZERO


class Human(Protocol):
    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        """Force [N] and torque [N·m] on the tool, (6,) in the world frame. Called every step."""


class Nobody:
    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        return NO_WRENCH
