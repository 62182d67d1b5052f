"""A barrier writes its rows into the table. Three base classes do that for simpler forms."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

from controllers import checks
from controllers.barriers.condition import Condition, solve_gaps
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import LABEL, LOWER, NO_LABEL, PRIORITY, SOURCE, Row, Rows, RowTable
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion, ToolMotion
from controllers.paths import Feed, feeds_of
from controllers.vectors import Array, Floats, Vec3


class Barrier(ABC):
    """A constraint on the reference's acceleration. All but `fill` is optional.

    Attributes:
        law: how fast it may be approached; its gains are checked against the period.
        joint_count: the number that it was made for, which is checked against the arm.
        feeds: the sensors that it follows, by the name of what they see.
        concavity: the most by which a `fixed_gap`'s surface curves towards the tool [1/m].
        narrow: takes the motion and a wanted acceleration that turns the tool, and gives the one
            that the QP is to start from.
    """

    on_tool: ClassVar[bool] = False  # whether it needs no model of the arm
    law: Any = None
    joint_count: int | None = None
    feeds: Mapping[str, Feed] = MappingProxyType({})
    concavity = 0.0
    narrow: Callable[[ArmMotion, Array], Array] | None = None
    _own_fill: ClassVar[Callable[..., None]]

    def __init_subclass__(cls) -> None:
        """A subclass that overrides a built-in barrier's `rows` or `measure` must be heard."""
        if "fill" in vars(cls):
            cls._own_fill = cls.fill
        elif "rows" in vars(cls):
            cls.fill = ArmBarrier.fill  # type: ignore[method-assign, assignment]
        elif "measure" in vars(cls):
            cls.fill = GapBarrier.fill  # type: ignore[method-assign, assignment]

    @abstractmethod
    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        """Add this step's rows. `arm` is only for reading, and the next step writes over it."""

    def link_of(self, source: int) -> str | None:
        """The link that its row with this source holds back."""
        return None

    def name_of(self, source: int) -> str | None:
        """What that row stands for in `Setpoint.held_by`."""
        return None

    def overload(self, arm: ArmMotion) -> tuple[int, float] | None:
        """If it knows the motors' limits: the most overloaded joint, and the force it holds [N]."""
        return None

    def fixed_gap(self, point: Vec3) -> float | None:
        """The tool's gap [m] at `point`, if it is to a fixed shape, which may then be left out."""
        return None

    def _table(self, arm: ArmMotion) -> RowTable:
        """The rows of a built-in barrier alone, for its `rows` and `measure`."""
        checks.require_joints(type(self).__name__, self.joint_count, len(arm.velocity))
        type(self)._own_fill(self, arm, table := RowTable(len(arm.velocity)))
        return table


class ToolBarrier(Barrier):
    """A constraint on the tool point, for a `Compensator` or a `JointCompensator`.

    Keep its `BarrierLaw` in an attribute `law`, so that the gains are checked against the period.
    """

    on_tool = True

    @abstractmethod
    def row(self, tool: ToolMotion) -> Row: ...

    def fill(self, arm: Any, table: Any) -> None:
        table.add(self.row(arm.tool), arm)


class ArmBarrier(Barrier):
    """Rows on the joint accelerations. A distance is easier to write as a `GapBarrier`."""

    @abstractmethod
    def rows(self, arm: ArmMotion) -> Rows: ...

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        table.extend(self.rows(arm.copy()))  # a copy, which it may keep


class GapBarrier(Barrier):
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

    def fill(self, arm: ArmMotion, table: RowTable) -> None:
        name, start = type(self).__name__, table.count
        if not hasattr(self, "conditions"):
            raise ParameterError(f"{name} must call super().__init__(law, conditions, …)")
        if not (count := len(self.conditions)):
            return
        new, gaps = table.reserve(count)[start : start + count], np.zeros((count, 3 + arm.joints))
        if self.measure(arm.copy(), gaps) is not None and not gaps.any():
            raise ParameterError(
                f"{name}.measure must fill `gaps` in place, as in gaps[0] = [...], rather than "
                "return its values"
            )
        new[:, :LOWER], new[:, PRIORITY], new[:, LABEL] = gaps, self.priority, self.label
        new[:, SOURCE], conditions = range(count), np.array(self.conditions, float)
        solve_gaps(conditions, new, arm.timestep, arm.memory, arm.acceleration)
        table.count += count


def as_barrier(given: Any) -> Barrier:
    """Any object with a method `row` or `rows` serves, with or without our base class."""
    if isinstance(given, type):
        raise ParameterError(f"a barrier is an object: pass {given.__name__}(…), not the class")
    law = getattr(given, "law", None)
    if not (law is None or isinstance(law, BarrierLaw)):
        raise ParameterError(f"{type(given).__name__}.law must be a BarrierLaw, got {law!r}")
    if isinstance(given, Barrier):
        return given
    if not (hasattr(given, "row") or hasattr(given, "rows")):
        raise ParameterError(
            f"{given!r} is not a barrier: it has no row() or rows(), and is not a subclass of "
            "GapBarrier"
        )
    return _Borrowed(given, law)


class _Borrowed(Barrier):
    def __init__(self, given: Any, law: BarrierLaw | None) -> None:
        self._given, self.law = given, law
        self.on_tool, self.feeds = hasattr(given, "row"), feeds_of(getattr(given, "motion", None))  # type: ignore[misc]

    def fill(self, arm: Any, table: Any) -> None:
        (ToolBarrier if self.on_tool else ArmBarrier).fill(self._given, arm, table)
