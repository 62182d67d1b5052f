"""The trackers' interface."""

from collections.abc import Sequence
from typing import Protocol


class Tracker(Protocol):
    """Drives the error of a double integrator to zero, in task or in joint coordinates."""

    @property
    def disturbance(self) -> Sequence[float]:
        """The unmodelled acceleration on each axis, as estimated in the last step."""

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        """The acceleration to add to the reference's, for the error e = x − x_r and its rate."""

    def restart(self) -> None:
        """The last answer was not carried out in full, so do not integrate what follows from it."""
