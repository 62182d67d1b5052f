"""The mouse as a hand."""

import math
from typing import NamedTuple

from controllers import Admittance
from controllers.vectors import ZERO, Floats, Vec3, add, scaled, subtract, vec3
from sim.scene import Scene

_SMOOTHING = 60.0  # rad/s; hides the cursor's jumps from one frame to the next
_STIFFEST = 0.03  # the most that the spring's natural frequency times the timestep may be


class Grip(NamedTuple):
    """The hand in one step, in the world frame."""

    force: Vec3  # N
    point: Vec3  # m, the smoothed cursor
    velocity: Vec3  # m/s


class Hand:
    """Pulls the tool towards the cursor through a spring and a damper, up to a largest force."""

    def __init__(self, scene: Scene) -> None:
        self._settings, self._timestep, self._planar = scene.hand, scene.timestep, scene.planar
        self._target: Vec3 | None = None
        self._last: Grip | None = None

    @property
    def holding(self) -> bool:
        return self._target is not None

    def pull(self, point: Floats) -> None:
        """Hold the tool, and draw it towards `point` [m] until `release`."""
        self._target = vec3(point[:2] if self._planar else point, "the hand's point")

    def release(self) -> None:
        self._target = self._last = None

    def step(self, tool: Vec3, tool_velocity: Vec3, admittance: Admittance) -> Grip | None:
        if self._target is None:
            return None
        # A new grip starts on the tool, so the force starts from zero.
        _, point, velocity = self._last or (ZERO, tool, tool_velocity)
        rate = min(_SMOOTHING, 0.3 / self._timestep)
        pull = add(scaled(subtract(self._target, point), rate * rate), velocity, -2 * rate)
        velocity = add(velocity, pull, self._timestep)
        grip = Grip(ZERO, add(point, velocity, self._timestep), velocity)
        self._last = grip._replace(force=self.spring(grip, tool, tool_velocity, admittance))
        return self._last

    def spring(self, grip: Grip, tool: Vec3, tool_velocity: Vec3, admittance: Admittance) -> Vec3:
        """The force on a tool there. The gains follow the mass, to be stable against any."""
        settings, mass = self._settings, min(admittance.mass)
        stiffness = min(settings.stiffness, mass * (_STIFFEST / self._timestep) ** 2)
        damping = 2 * settings.damping_ratio * math.sqrt(stiffness * mass)
        force = scaled(subtract(grip.point, tool), stiffness)
        force = add(force, subtract(grip.velocity, tool_velocity), damping)
        return scaled(force, settings.max_force / max(math.hypot(*force), settings.max_force))
