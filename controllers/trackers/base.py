"""The trackers' interface."""

from collections.abc import Sequence
from typing import Protocol

from controllers.errors import ParameterError
from controllers.vectors import Floats, floats


class Tracker(Protocol):
    """Drives the error of a double integrator to zero, in task or in joint coordinates."""

    @property
    def disturbance(self) -> Sequence[float]:
        """The unmodelled acceleration on each axis, as estimated in the last step."""

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        """The acceleration to add to the reference's, for the error e = x − x_r and its rate."""

    def restart(self) -> None:
        """The last answer was not carried out in full, so do not integrate what follows from it."""


def paired(error: Floats, error_rate: Floats, axes: int = 0) -> tuple[list[float], list[float]]:
    """A tracker's two inputs as lists of one length, which is `axes` unless that is zero."""
    errors, rates = floats(error), floats(error_rate)
    if not len(errors) == len(rates) == (axes or len(errors)):
        raise ParameterError(
            f"the tracker needs {axes or len(errors)} errors and as many rates, "
            f"got {len(errors)} and {len(rates)}"
        )
    return errors, rates
