"""The paper's arm in closed form."""

import math
from collections.abc import Sequence
from math import cos, sin
from operator import mul

import numpy as np

from controllers import checks
from controllers.vectors import Floats, vec3

_LEAST_SINE = 1e-3  # of the elbow angle; keeps J⁻¹ finite at a singularity


class TwoLinkArm:
    """Two links in the x-y plane with point masses at their far ends; gravity acts along −y.

    It is tracked in task coordinates.

    Args:
        lengths: of the two links [m].
        masses: at their far ends [kg].
        base: (2,) where the first joint is [m].
        gravity: [m/s²].
    """

    coordinates = "task"

    def __init__(
        self,
        lengths: tuple[float, float] = (0.3, 0.3),
        masses: tuple[float, float] = (1.5, 1.0),
        base: Floats = (0.0, -0.3),
        gravity: float = 9.81,
    ) -> None:
        self.lengths = tuple(checks.numbers("lengths", lengths, 2))
        self.masses = tuple(checks.numbers("masses", masses, 2))
        checks.require_positive("lengths and masses", *self.lengths, *self.masses)
        self.base, self.gravity = vec3(base, "base"), checks.number("gravity", gravity)
        self.torque_limits = np.full(2, math.inf)
        self._elbow = 1.0  # the sign of sin q2 as last seen

    def tool_position(self, position: Floats) -> tuple[float, float]:
        """The tool's (x, y) [m] at the joint angles `position`."""
        x, y = self.observe(checks.numbers("position", position, 2), [0.0, 0.0], 0.0)[0]
        return x, y

    def reach(self, least: float = 0.25) -> tuple[float, float]:
        """The least and greatest distance of the tool from the base with |sin q2| ≥ `least`."""
        (l1, l2), cosine = self.lengths, math.sqrt(1 - least**2)
        inner, outer = (math.sqrt(l1**2 + l2**2 + 2 * l1 * l2 * c) for c in (-cosine, cosine))
        return inner, outer

    def observe(
        self, position: list[float], velocity: list[float], timestep: float
    ) -> tuple[Sequence[float], Sequence[float]]:
        x1, y1, x2, y2 = self._links(position)
        w1, w2 = velocity[0], velocity[0] + velocity[1]
        self._elbow = x1 * y2 - y1 * x2
        # J q̇ − ½ Δt J̇ q̇ is the mean over the last step, which is what the reference holds.
        s1, s2 = 0.5 * timestep * w1 * w1, 0.5 * timestep * w2 * w2
        return (
            (self.base[0] + x1 + x2, self.base[1] + y1 + y2),
            (s1 * x1 + s2 * x2 - w1 * y1 - w2 * y2, s1 * y1 + s2 * y2 + w1 * x1 + w2 * x2),
        )

    def joint_state(
        self, position: Sequence[float], velocity: Sequence[float]
    ) -> tuple[list[float], list[float]]:
        (l1, l2), x, y = self.lengths, position[0] - self.base[0], position[1] - self.base[1]
        cosine = min(max((x * x + y * y - l1 * l1 - l2 * l2) / (2 * l1 * l2), -1.0), 1.0)
        q2 = math.copysign(math.acos(cosine), self._elbow)
        angles = [math.atan2(y, x) - math.atan2(l2 * sin(q2), l1 + l2 * cosine), q2]
        w1, w2 = self._turn_links(self._links(angles), velocity[0], velocity[1])
        return angles, [w1, w2 - w1]

    def torque(
        self, position: Floats, velocity: Floats, acceleration: Floats, wrench: Floats
    ) -> list[float]:
        x1, y1, x2, y2 = links = self._links(position)
        (m1, m2), ax, ay, gravity = self.masses, acceleration[0], acceleration[1], self.gravity
        w1, w2 = velocity[0], velocity[0] + velocity[1]
        s1, s2 = w1 * w1, w2 * w2
        a1, _ = self._turn_links(links, ax + s1 * x1 + s2 * x2, ay + s1 * y1 + s2 * y2)
        # Moments about each joint of the forces that the two masses need.
        fx, fy = m2 * ax - wrench[0], m2 * (ay + gravity) - wrench[1]
        elbow = x2 * fy - y2 * fx - wrench[5]
        return [elbow + x1 * fy - y1 * fx + m1 * (a1 * (x1 * x1 + y1 * y1) + gravity * x1), elbow]

    def split(self, position: list[float], torques: list[float]) -> tuple[list[float], list[float]]:
        """The (6,) wrench on the tool that gives these joint torques, and (2,) what is left."""
        links, own = self._links(position), (torques[0] - torques[1], torques[1])
        x, y = (sum(map(mul, self._turn_links(links, *axis), own)) for axis in ((1, 0), (0, 1)))
        return [x, y, 0.0, 0.0, 0.0, 0.0], [0.0, 0.0]

    def _links(self, position: Floats) -> tuple[float, float, float, float]:
        (l1, l2), first, second = self.lengths, position[0], position[0] + position[1]
        return l1 * cos(first), l1 * sin(first), l2 * cos(second), l2 * sin(second)

    def _turn_links(self, links: Sequence[float], x: float, y: float) -> tuple[float, float]:
        """The two links' absolute rates of turn that move the tool by (x, y)."""
        x1, y1, x2, y2 = links
        det, (l1, l2) = x1 * y2 - y1 * x2, self.lengths
        if -(least := _LEAST_SINE * l1 * l2) < det < least:
            det = math.copysign(least, det)
        return (x2 * x + y2 * y) / det, -(x1 * x + y1 * y) / det
