"""Barriers that keep some function of the joints, a gap, above zero."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from controllers.barriers.base import NO_LABEL, Rows
from controllers.barriers.condition import Condition, Conditions
from controllers.barriers.law import BarrierLaw
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats


class GapBarrier(ABC):
    """m gaps. A subclass measures them; `GapRows` turns those of many barriers into rows."""

    def __init__(
        self,
        law: BarrierLaw,
        conditions: Sequence[Condition],
        priority: float | Floats,
        label: float | Floats = NO_LABEL,
    ) -> None:
        self.law, self.conditions = law, conditions
        self.priority = np.broadcast_to(priority, len(conditions))
        self.label = np.broadcast_to(label, len(conditions))

    @abstractmethod
    def gaps(self, arm: ArmMotion) -> tuple[Array, Array]:
        """The gaps (m,), and (m, 2 + n): the rate, the drift and the gradient in q of each."""


class GapRows:
    """Several gap barriers as one, so that the condition is solved in one pass."""

    def __init__(self, barriers: Sequence[GapBarrier], timestep: float) -> None:
        self._barriers = barriers
        self._conditions = Conditions([c for b in barriers for c in b.conditions], timestep)
        self._priority = np.concatenate([barrier.priority for barrier in barriers], dtype=float)
        self._label = np.concatenate([barrier.label for barrier in barriers], dtype=float)

    def rows(self, arm: ArmMotion) -> Rows:
        gap, along = map(np.concatenate, zip(*[barrier.gaps(arm) for barrier in self._barriers]))
        along = along.T.copy()  # each quantity in one piece, which NumPy runs through fastest
        lower = self._conditions.least_acceleration(gap, along[0], along[1])
        return Rows(along[2:].T, lower, gap, self._priority, self._label)
