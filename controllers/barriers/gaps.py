"""Barriers that keep some function of the joints, a gap, above zero."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from controllers import checks
from controllers.barriers.base import NO_LABEL, Rows
from controllers.barriers.condition import Condition, solve_gaps
from controllers.barriers.law import BarrierLaw
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Floats


class GapBarrier(ABC):
    """Keeps m functions of the joints, the gaps, above zero. A subclass measures them.

    Args:
        law: how fast the gaps may close.
        conditions: `law.condition()` once for each gap. Their number is m.
        priority: of all gaps, or (m,) of each. A lower one gives way first.
        label: likewise; it names them in `Setpoint.pushes`.
    """

    def __init__(
        self,
        law: BarrierLaw,
        conditions: Sequence[Condition],
        priority: float | Floats,
        label: float | Floats = NO_LABEL,
    ) -> None:
        self.law, self.conditions = law, checks.items("conditions", conditions)
        if not all(np.shape(each) == (len(Condition._fields),) for each in self.conditions):
            raise ParameterError("conditions must be a list with one law.condition() for each gap")
        for each in self.conditions:
            checks.numbers("a condition", each, finite=False)
        self.priority = np.broadcast_to(priority, len(self.conditions))
        self.label = np.broadcast_to(label, len(self.conditions))

    @abstractmethod
    def measure(self, arm: ArmMotion, gaps: Array) -> None:
        """Fill the (m, 3 + n) array in place. A row is a gap h, its rate ḣ, its ḧ if q̈ were zero,
        and its gradient in q."""


class GapRows:
    """Several gap barriers as one, so that the condition is solved in one pass."""

    def __init__(self, barriers: Sequence[GapBarrier], joints: int) -> None:
        self._conditions = np.array([each for barrier in barriers for each in barrier.conditions])
        self._gaps = gaps = np.zeros((len(self._conditions), 3 + joints))
        ends = np.cumsum([len(barrier.conditions) for barrier in barriers])
        self._parts = list(zip(barriers, np.split(gaps, ends[:-1])))
        priority = np.concatenate([barrier.priority for barrier in barriers], dtype=float)
        label = np.concatenate([barrier.label for barrier in barriers], dtype=float)
        self._rows = Rows(gaps[:, 3:], np.zeros(len(gaps)), gaps[:, 0], priority, label)

    def rows(self, arm: ArmMotion) -> Rows:
        """Valid until the next call, which fills the same arrays."""
        for barrier, part in self._parts:
            returned = barrier.measure(arm, part)
            if returned is not None and not part.any():
                raise ParameterError(
                    f"{type(barrier).__name__}.measure must fill `gaps` in place, as in "
                    "gaps[0] = [...], rather than return its values"
                )
        smoothing = arm.memory, arm.acceleration
        solve_gaps(self._conditions, self._gaps, arm.timestep, *smoothing, self._rows.lower)
        return self._rows
