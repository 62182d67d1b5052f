"""The mouse as a hand."""

import math
from typing import NamedTuple

from controllers import Admittance
from controllers.paths import PathPoint
from controllers.vectors import ZERO, Floats, Vec3, add, norm, scaled, subtract, vec3
from sim.assembly.places import Place
from sim.humans.grip import spring_force
from sim.scene import Scene

_SMOOTHING = 60.0  # rad/s; hides the cursor's jumps from one frame to the next
_TWIST_SMOOTHING = 20.0  # rad/s
_FADED = 1e-3  # N·m, at which a twist that was let go ends
_STIFFEST = 0.2  # the most that the spring's natural frequency times the timestep may be
_STIFFEST_UNRECORDED = 0.03  # likewise, in the recordings that do not give the stiffness


class Grip(NamedTuple):
    """The hand in one step, in the world frame."""

    force: Vec3  # N
    point: Vec3  # m, the smoothed cursor
    velocity: Vec3  # m/s
    torque: Vec3 = ZERO  # N·m
    stiffness: float | None = None  # N/m, as limited; 0 if it only twists, None if not recorded
    place: Place | None = None  # that it holds, unless that is the tool point


class Hand:
    """Pulls any link towards the cursor through a spring and a damper, and twists the tool.

    Attributes:
        settings: the scene's `hand` table, after any live edits.
        place: that it holds, unless that is the tool point.
    """

    def __init__(self, scene: Scene) -> None:
        self.settings, self._timestep, self._planar = scene.hand, scene.timestep, scene.planar
        self._target: Vec3 | None = None
        self.place: Place | None = None
        self._cursor: tuple[Vec3, Vec3] | None = None  # smoothed: its position and velocity
        self._twist = self._torque = ZERO  # as asked for, and smoothed

    @property
    def holding(self) -> bool:
        return self._target is not None or self._twist != ZERO or self._torque != ZERO

    def pull(self, point: Floats, link: str | None = None, at: Floats = ZERO) -> None:
        """Hold the tool, or else `link` `at` a point in its frame [m], and draw that towards
        `point` [m] until `release`."""
        place = None if link is None else Place(link, vec3(at, "the point that is held"))
        if place != self.place:
            self.place, self._cursor = place, None
        self._target = vec3(point[:2] if self._planar else point, "the hand's point")

    def twist(self, torque: Floats) -> None:
        """Turn the tool with a (3,) world `torque` [N·m], up to `max_torque`, until `release`."""
        x, y, z = vec3(torque, "the hand's torque")
        twist, most = (0.0, 0.0, z) if self._planar else (x, y, z), self.settings.max_torque
        self._twist = scaled(twist, most / max(math.hypot(*twist), most))

    def release(self) -> None:
        self._target, self._cursor, self._twist, self.place = None, None, ZERO, None

    def stiffness(self, admittance: Admittance) -> float:
        """The one in use [N/m]: the scene's, or less if the timestep is too long for that."""
        return min(self.settings.stiffness, self._limit(admittance, _STIFFEST))

    def step(self, tool: Vec3, tool_velocity: Vec3, admittance: Admittance) -> Grip:
        """While it is `holding`. `tool` is the point that it holds."""
        share = min(_TWIST_SMOOTHING * self._timestep, 1.0)
        self._torque = add(self._torque, subtract(self._twist, self._torque), share)
        if self._twist == ZERO and norm(self._torque) < _FADED:
            self._torque = ZERO
        if self._target is None:
            return Grip(ZERO, tool, tool_velocity, self._torque, 0.0)
        # A new grip starts on the tool, so the force starts from zero.
        point, velocity = self._cursor or (tool, tool_velocity)
        rate = min(_SMOOTHING, 0.3 / self._timestep)
        pull = add(scaled(subtract(self._target, point), rate * rate), velocity, -2 * rate)
        velocity = add(velocity, pull, self._timestep)
        self._cursor = add(point, velocity, self._timestep), velocity
        grip = Grip(ZERO, *self._cursor, self._torque, self.stiffness(admittance), self.place)
        return grip._replace(force=self.spring(grip, tool, tool_velocity, admittance))

    def repeat(self, recorded: Grip, admittance: Admittance) -> Grip:
        """A recorded grip, with the stiffness that it had."""
        if recorded.stiffness is not None:
            return recorded
        limit = self._limit(admittance, _STIFFEST_UNRECORDED)
        return recorded._replace(stiffness=min(self.settings.stiffness, limit))

    def spring(self, grip: Grip, tool: Vec3, tool_velocity: Vec3, admittance: Admittance) -> Vec3:
        """The force on a tool there. The damping follows the mass."""
        stiffness = min(grip.stiffness or 0.0, self._limit(admittance, _STIFFEST))
        damping = 2 * self.settings.damping_ratio * math.sqrt(stiffness * min(admittance.mass))
        aim = PathPoint(grip.point, grip.velocity)
        return spring_force(aim, tool, tool_velocity, stiffness, damping, self.settings.max_force)

    def _limit(self, admittance: Admittance, phase: float) -> float:
        return min(admittance.mass) * (phase / self._timestep) ** 2
