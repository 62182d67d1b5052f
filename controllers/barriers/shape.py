"""Keeps the tool away from one wall or obstacle."""

import math
from collections.abc import Iterable

from controllers import checks
from controllers.barriers.base import ToolBarrier
from controllers.barriers.condition import least_acceleration
from controllers.barriers.law import BarrierLaw
from controllers.barriers.table import NO_LABEL, Priority, Row
from controllers.models.base import ToolMotion
from controllers.paths import Path, feeds_of
from controllers.shapes import Shape, Sphere
from controllers.vectors import Vec3, add, dot, subtract


class ShapeBarrier(ToolBarrier):
    """ρ(x) ≥ `distance` [m], for the signed distance ρ from the tool point x to `shape`.

    Args:
        shape: in the world frame.
        distance: to keep [m], including the tool's radius and any margin.
        law: how fast the tool may approach.
        motion: displaces the shape in time.
        priority: barriers of a lower priority give way first.
        label: names the barrier in `Setpoint.pushes`.
        exempt: links that a `LinkBarrier` lets near this shape.
        name: what messages call it.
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
        exempt: Iterable[str] = (),
        name: str = "an obstacle",
    ) -> None:
        checks.require_methods("a shape", shape, "probe")
        if motion is not None:
            checks.require_methods("a motion", motion, "at")
        distance = checks.positive("distance", distance, or_zero=True)
        self.shape, self.distance, self.law = shape, distance, law or BarrierLaw()
        self.motion, self.priority, self.label = motion, int(priority), label
        self.exempt = frozenset(checks.items("exempt", exempt))
        self.feeds = feeds_of(motion, name)
        self._has_edges = not isinstance(shape, Sphere)
        self._condition = tuple(self.law.condition(distance))  # a plain tuple unpacks fastest

    def fixed_gap(self, point: Vec3) -> float | None:
        plain = type(self).row is ShapeBarrier.row and self.law.braking == math.inf
        return self.shape.probe(point)[0] - self.distance if plain and not self.motion else None

    def row(self, tool: ToolMotion) -> Row:
        time, timestep, position, velocity = tool
        if self.motion is not None:
            moved = self.motion.at(time)
            position, velocity = (
                subtract(position, moved.position),
                subtract(velocity, moved.velocity),
            )
        distance, normal, drift = self.shape.probe(position, velocity)
        if drift and self._has_edges:
            # Curvature starts abruptly at an edge; count on it only if it spans the samples.
            drift = min(
                drift, self.shape.probe(add(position, velocity, -2 * timestep), velocity)[2]
            )
        if self.motion is not None:
            drift -= dot(normal, moved.acceleration)
        gap = distance - self.distance
        rate = normal[0] * velocity[0] + normal[1] * velocity[1] + normal[2] * velocity[2]
        lower = least_acceleration(self._condition, gap, rate, drift, timestep)
        return Row(normal, lower, gap, self.priority, self.label)
