"""Where plain admittance would have gone."""

from collections.abc import Sequence

from controllers import Admittance
from controllers.paths import PathPoint
from controllers.vectors import ZERO, Vec3, add


class Ghost:
    """The admittance alone, with no barrier, limit or arm."""

    def __init__(self, start: Vec3, timestep: float) -> None:
        self.position, self.velocity, self._timestep = start, ZERO, timestep

    def step(self, admittance: Admittance, desired: PathPoint, force: Sequence[float]) -> None:
        acceleration = admittance.acceleration(desired, self.position, self.velocity, force)
        self.velocity = add(self.velocity, acceleration, self._timestep)
        self.position = add(self.position, self.velocity, self._timestep)
