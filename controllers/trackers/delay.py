"""Looks past a known actuation delay."""

from collections import deque
from collections.abc import Sequence

from controllers.trackers.base import Tracker


class DelayPredictor:
    """Gives `tracker` the error as it will be once the commands in flight have acted."""

    def __init__(self, tracker: Tracker, delay: int, timestep: float) -> None:
        self._tracker, self._timestep = tracker, timestep
        self._in_flight: deque[list[float]] = deque(maxlen=delay)

    @property
    def disturbance(self) -> Sequence[float]:
        return self._tracker.disturbance

    def step(self, error: Sequence[float], error_rate: Sequence[float]) -> list[float]:
        timestep = self._timestep
        for command in self._in_flight:
            forces = zip(error_rate, command, self.disturbance)
            error_rate = [rate + timestep * (known + unknown) for rate, known, unknown in forces]
            error = [e + timestep * rate for e, rate in zip(error, error_rate)]
        command = self._tracker.step(error, error_rate)
        self._in_flight.append(command)
        return command

    def restart(self) -> None:
        self._tracker.restart()
