"""The interface of everything that pushes the tool by script."""

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Protocol

from controllers import ParameterError
from controllers.vectors import NO_WRENCH, Vec3
from sim.assembly import Stage
from sim.errors import shorten


class Human(Protocol):
    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Iterable[float]:
        """The push on the tool, in the world frame. Called once a step.

        Args:
            time: since the start of the run [s].
            tool: the true position of the tool, or of the point that `human.link` names [m], (3,).
            stage: the scene, with its walls and obstacles at this time.

        Returns:
            The force [N] as 2 or 3 numbers, or the force and the torque [N·m] as 6.
        """


class Nobody:
    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        return NO_WRENCH


def as_wrench(push: Iterable[float]) -> Sequence[float]:
    """A copy of what a `Human` returned, padded with zeros to 6 floats. Raises ParameterError."""
    cause = None
    try:
        # Text, sets and mappings can be iterated, but not as the components in their order.
        if type(push) is tuple or not isinstance(push, str | bytes | Set | Mapping):
            numbers = tuple(map(float, islice(push, 7)))  # a generator may be endless
            if len(numbers) in (2, 3, 6):
                return numbers + NO_WRENCH[len(numbers) :]
    except (TypeError, ValueError, OverflowError) as error:
        cause = error
    raise ParameterError(
        "a Human's wrench() must return a force of 2 or 3 numbers, or a force and a torque of 6, "
        f"got {shorten(repr(push))}"
    ) from cause
