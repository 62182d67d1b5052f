"""A shape to keep away from, with all that a barrier needs to know about it."""

from dataclasses import dataclass

from controllers import checks
from controllers.barriers import Priority
from controllers.barriers.law import OBSTACLE_GAINS
from controllers.paths import Path, PathPoint
from controllers.shapes import Shape
from controllers.vectors import ZERO, Vec3, subtract

_STILL = PathPoint(ZERO)


@dataclass(frozen=True)
class Obstacle:
    """A wall or an obstacle.

    Attributes:
        shape: in the world frame [m].
        name: what messages call it.
        gains: the barrier's (k1 [1/s²], k2 [1/s]).
        motion: its displacement [m] in time, if it moves.
        priority: barriers of a lower priority give way first.
        exempt: the links that may come near it.
        enforced: false gives it no barrier.
    """

    shape: Shape
    name: str = "an obstacle"
    gains: tuple[float, float] = OBSTACLE_GAINS
    motion: Path | None = None
    priority: Priority = Priority.OBSTACLE
    exempt: tuple[str, ...] = ()
    enforced: bool = True

    def __post_init__(self) -> None:
        checks.require_methods("an obstacle's shape", self.shape, "probe")
        object.__setattr__(self, "gains", tuple(checks.numbers("gains", self.gains, 2)))
        object.__setattr__(self, "exempt", checks.items("exempt", self.exempt))

    def moved(self, time: float) -> PathPoint:
        return self.motion.at(time) if self.motion else _STILL

    def measure(self, time: float, point: Vec3) -> tuple[float, Vec3]:
        """The signed distance [m] from `point` at `time` [s], and the direction away."""
        if self.motion:
            point = subtract(point, self.motion.at(time).position)
        return self.shape.probe(point)[:2]
