"""The usual baseline: a PD law behind the same feedback linearisation."""

from collections.abc import Sequence

from controllers.checks import require_positive


class ComputedTorque:
    """a = −ω² e − 2 ω ė, critically damped at `bandwidth` ω [rad/s]."""

    def __init__(self, bandwidth: float = 100.0) -> None:
        require_positive("bandwidth", bandwidth)
        self._bandwidth = bandwidth
        self.disturbance: list[float] = []

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        self.disturbance = [0.0] * len(error)
        rate = self._bandwidth
        return [-rate * (rate * e + 2 * e_dot) for e, e_dot in zip(error, error_rate)]

    def restart(self) -> None:
        """A PD law has no memory."""
