"""The walls and obstacles in time, as live edits move them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from typing_extensions import Self

from controllers.barriers import Priority
from controllers.paths import Path, PathPoint
from controllers.protection.obstacle import Obstacle
from controllers.shapes import Shape
from controllers.vectors import ZERO, Vec3, add, scaled, subtract
from sim.errors import InputError
from sim.scene.loading import change_scene
from sim.scene.schema import Scene

STOP = "stop"
"""An edit of this key alone stops the arm if it is true, and else resets it. No scene holds it."""

_LIVE = (
    "admittance",
    "obstacles",
    "workspace",
    "safety.enabled",
    "safety.safe_distance",
    "human.enabled",
    "hand.stiffness",
    "people.N.position",
)
_GLIDE_RATE = 12.0  # rad/s
_GLIDE_SPEED = 0.35  # m/s, at most


@dataclass(frozen=True)
class _Glide:
    """A critically damped approach to where an edit put a shape, on top of its own motion."""

    start: float
    offset: Vec3
    velocity: Vec3
    motion: Path | None

    def own(self, time: float) -> PathPoint:
        rate = min(_GLIDE_RATE, 2 * _GLIDE_SPEED / max(math.hypot(*self.offset), 1e-9))
        elapsed = max(time - self.start, 0.0)
        decay, slope = math.exp(-rate * elapsed), add(self.velocity, self.offset, rate)
        offset = scaled(add(self.offset, slope, elapsed), decay)
        velocity = add(scaled(slope, decay), offset, -rate)
        return PathPoint(offset, velocity, add(scaled(velocity, -2 * rate), offset, -(rate**2)))

    def at(self, time: float) -> PathPoint:
        own = self.own(time)
        return PathPoint(*map(add, own, self.motion.at(time))) if self.motion else own


@dataclass(frozen=True)
class Boundary(Obstacle):
    """A wall or an obstacle of the scene."""

    obstacle: int | None = None  # its place in `scene.obstacles`; None for a wall


@dataclass(frozen=True)
class Stage:
    """The scene after any live edits, and its boundaries: walls first, then obstacles."""

    scene: Scene
    boundaries: tuple[Boundary, ...]

    @classmethod
    def of(cls, scene: Scene) -> Self:
        enabled, boundaries = scene.safety.enabled, []
        if room := scene.workspace:
            gains, enforced = (room.gains[0], room.gains[1]), enabled and room.enforce
            boundaries = [
                Boundary(wall, name, gains, None, Priority.WALL, tuple(room.exempt), enforced)
                for name, wall in room.build().items()
            ]
        boundaries += [
            Boundary(
                each.build(),
                each.name or f"obstacle {index}",
                (each.gains[0], each.gains[1]),
                each.motion.build(ZERO) if each.motion else None,
                exempt=tuple(each.exempt),
                enforced=enabled and each.enforce,
                obstacle=index,
            )
            for index, each in enumerate(scene.obstacles)
        ]
        return cls(scene, tuple(boundaries))

    def edited(self, time: float, changes: Mapping[str, Any], glide: bool = True) -> "Stage":
        """The stage after `changes` at `time`. What they move glides there, so that it has a
        velocity and an acceleration for the barrier to see."""
        if changes.keys() == {STOP}:
            return self
        for key in changes:
            general = re.sub(r"^people\.\d+", "people.N", key)
            if not any(f"{general}.".startswith(f"{live}.") for live in _LIVE):
                raise InputError(f"'{key}' cannot change during a run; {', '.join(_LIVE)} can.")
        fresh = Stage.of(change_scene(self.scene, changes))
        if not glide:
            return fresh
        boundaries = (_glide(self._earlier(new, fresh), new, time) for new in fresh.boundaries)
        return Stage(fresh.scene, tuple(boundaries))

    def _earlier(self, new: Boundary, fresh: "Stage") -> Boundary | None:
        """The boundary that `new` continues."""
        if new.obstacle is None:
            return next(
                (b for b in self.boundaries if b.obstacle is None and b.name == new.name), None
            )
        before, after = self.scene.obstacles, fresh.scene.obstacles
        index = new.obstacle
        if len(before) != len(after):
            if after[index] not in before:
                return None
            index = before.index(after[index])
        return self.boundaries[index - len(before)]


def _glide(old: Boundary | None, new: Boundary, time: float) -> Boundary:
    if old is None:
        return new
    jump = subtract(_anchor(old.shape), _anchor(new.shape))
    if not isinstance(old.motion, _Glide):
        return replace(new, motion=_Glide(time, jump, ZERO, new.motion)) if any(jump) else new
    if not any(jump):
        return replace(new, motion=replace(old.motion, motion=new.motion))
    offset, velocity, _ = old.motion.own(time)
    return replace(new, motion=_Glide(time, add(offset, jump), velocity, new.motion))


def _anchor(shape: Shape) -> Vec3:
    """The point that an edit of `center` moves, and a change of size does not."""
    origin, axes, lower, upper, _ = shape.slab()
    middle = lower[2] + upper[2]
    return add(origin, axes[2].tolist(), middle / 2) if math.isfinite(middle) else origin
