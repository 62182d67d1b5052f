"""Where plain admittance would have gone."""

from collections.abc import Sequence

from controllers import Admittance
from controllers.admittance.gains import LiveAdmittance
from controllers.paths import PathPoint
from controllers.vectors import ZERO, Vec3, euler_step


class Ghost:
    """The admittance alone, with no barrier, limit or arm."""

    def __init__(self, admittance: Admittance, start: Vec3, timestep: float) -> None:
        self.admittance = LiveAdmittance(admittance, timestep)
        self.position, self.velocity, self._timestep = start, ZERO, timestep

    def step(self, desired: PathPoint, force: Sequence[float]) -> None:
        acceleration = self.admittance.acceleration(desired, self.position, self.velocity, force)
        self.position, self.velocity = euler_step(
            self.position, self.velocity, acceleration, self._timestep
        )
