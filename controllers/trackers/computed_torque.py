"""The usual baseline: a PD law behind the same feedback linearisation."""

from collections.abc import Sequence

from controllers import checks
from controllers.trackers.base import paired


class ComputedTorque:
    """a = −ω² e − 2 ω ė, critically damped at `bandwidth` ω [rad/s]."""

    def __init__(self, bandwidth: float = 100.0) -> None:
        self._bandwidth = checks.positive("bandwidth", bandwidth)
        self.disturbance: list[float] = []

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        error, error_rate = paired(error, error_rate)
        self.disturbance = [0.0] * len(error)
        rate = self._bandwidth
        return [-rate * (rate * e + 2 * e_dot) for e, e_dot in zip(error, error_rate)]

    def restart(self) -> None:
        """A PD law has no memory."""
