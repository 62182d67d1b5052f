"""Keeps the tool away from one wall or obstacle."""

from controllers.barriers.base import NO_LABEL, Priority, Row, ToolMotion
from controllers.barriers.condition import least_acceleration
from controllers.barriers.law import BarrierLaw
from controllers.paths import Path
from controllers.shapes import Shape
from controllers.vectors import dot, require_positive, subtract


class ShapeBarrier:
    """ρ(x) ≥ `distance` [m], for the signed distance ρ from the tool point x to `shape`.

    `distance` includes the tool's radius and any margin. `motion` displaces the shape in time.
    """

    def __init__(
        self,
        shape: Shape,
        distance: float,
        law: BarrierLaw | None = None,
        *,
        motion: Path | None = None,
        priority: Priority = Priority.OBSTACLE,
        label: int = NO_LABEL,
    ) -> None:
        require_positive("distance", distance, or_zero=True)
        self.shape, self.distance, self.law = shape, distance, law or BarrierLaw()
        self.motion, self.priority, self.label = motion, int(priority), label
        self._condition = tuple(self.law.condition(distance))  # a plain tuple unpacks fastest

    def row(self, tool: ToolMotion) -> Row:
        time, timestep, position, velocity = tool
        if self.motion is None:
            distance, normal, drift = self.shape.probe(position, velocity)
        else:
            moved = self.motion.at(time)
            velocity = subtract(velocity, moved.velocity)
            distance, normal, drift = self.shape.probe(subtract(position, moved.position), velocity)
            drift -= dot(normal, moved.acceleration)
        gap = distance - self.distance
        rate = normal[0] * velocity[0] + normal[1] * velocity[1] + normal[2] * velocity[2]
        lower = least_acceleration(self._condition, gap, rate, drift, timestep)
        return Row(normal, lower, gap, self.priority, self.label)
