"""Barriers that keep some function of the joints, a gap, above zero."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from controllers.barriers.base import NO_LABEL, Rows
from controllers.barriers.condition import Condition, solve_gaps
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
    def gaps(self, arm: ArmMotion) -> Array:
        """(m, 3 + n): each gap h, its rate ḣ, its ḧ if q̈ were zero, and its gradient in q."""


class GapRows:
    """Several gap barriers as one, so that the condition is solved in one pass."""

    def __init__(self, barriers: Sequence[GapBarrier]) -> None:
        self._barriers = barriers
        self._conditions = np.array([each for barrier in barriers for each in barrier.conditions])
        self._priority = np.concatenate([barrier.priority for barrier in barriers], dtype=float)
        self._label = np.concatenate([barrier.label for barrier in barriers], dtype=float)

    def rows(self, arm: ArmMotion) -> Rows:
        gaps = np.concatenate([barrier.gaps(arm) for barrier in self._barriers])
        return Rows(*solve_gaps(self._conditions, gaps, arm.timestep), self._priority, self._label)
