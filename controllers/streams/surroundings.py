"""Obstacles and body parts that come, move and go as messages say."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from controllers.errors import ParameterError
from controllers.paths import Measured
from controllers.people import BodyPart
from controllers.protection.obstacle import Obstacle
from controllers.safe_controller import SafeController
from controllers.shapes import Box, Capsule, Shape, Sphere
from controllers.streams.frames import Frames
from controllers.streams.stream import Stream
from controllers.vectors import ZERO, Array, Vec3, add, roll_pitch_yaw, scaled, subtract, vec3

# New barriers take milliseconds. So each shape is this much larger than it was seen [m], and is
# kept for as long as it holds what is seen.
_SLACK = 0.005
_SMOOTHING = 0.1  # s, of an obstacle's velocity
_FASTEST = 3.0  # m/s; a leap beyond this is the tracker's, and no motion


class Solid(NamedTuple):
    """A box with edges `size` [m], or all within `radius` [m] of a segment of that length in z."""

    frame: str
    pose: Array  # (4, 4) of its centre
    size: Vec3 = ZERO
    radius: float = 0.0
    age: float = 0.0  # s
    region: str = ""  # of a body part
    holding: bool = False  # likewise

    @property
    def center(self) -> Vec3:
        return vec3(self.pose[:3, 3])

    @property
    def half_edges(self) -> Array:
        """(3, 3), one a column."""
        return self.pose[:3, :3] * self.size / 2

    def differs_from(self, other: "Solid") -> float:
        """The most by which their surfaces are apart, with their centres together [m]."""
        edges = np.linalg.norm(self.half_edges - other.half_edges, axis=0)
        return float(edges.sum()) + abs(self.radius - other.radius)


@dataclass
class _Tracked:
    built: Solid
    item: Obstacle | BodyPart
    center: Vec3  # m, as last seen
    taken: float  # s, when it was there
    heard: float  # s
    velocity: Vec3 = ZERO


class Surroundings:
    """Keeps the controller's obstacles, or else its `people`, in step with one stream.

    Its own obstacles stay. Its own body parts go, but pass on their strictest rule and speeds.
    """

    def __init__(
        self, controller: SafeController, frames: Frames, stream: Stream, people: bool
    ) -> None:
        self._controller, self._frames, self.stream = controller, frames, stream
        self._people, self._tracked = people, dict[str, _Tracked]()
        self._own, self._own_parts = list(controller.obstacles), controller.people

    def __len__(self) -> int:
        return len(self._tracked)

    def update(self, solids: Mapping[str, Solid | None], whole: bool, now: float) -> None:
        """None removes one, and `whole` all that are not named. Raises ParameterError, and then
        removes nothing."""
        tracked = {} if whole else dict(self._tracked)
        for name, solid in solids.items():
            if solid is None:
                tracked.pop(name, None)
                continue
            try:
                tracked[name] = self._follow(name, self._in_world(solid), now)
            except ParameterError as error:
                raise ParameterError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None
        if _items(tracked) != _items(self._tracked):
            items = [each.item for each in tracked.values()]
            if self._people:
                self._controller.people = [each for each in items if isinstance(each, BodyPart)]
            else:
                added = (each for each in items if isinstance(each, Obstacle))
                self._controller.protect([*self._own, *added])
        self._tracked = tracked

    def problem(self, now: float) -> str:
        stream = self.stream
        for name, each in self._tracked.items():
            if now - each.heard > stream.timeout and not stream.problem(now):
                return (
                    f"{stream.name} has been silent about {name} for over {stream.timeout:g} s. "
                    "Send it again, or delete it."
                )
        return stream.problem(now)

    def _in_world(self, solid: Solid) -> Solid:
        sizes = [*solid.size, solid.radius]
        if not (np.isfinite(solid.pose).all() and all(0 <= each < math.inf for each in sizes)):
            raise ParameterError("its pose and size must be finite, and its size not negative.")
        if solid.age > self.stream.timeout:
            raise ParameterError(
                f"its timestamp is {solid.age:.3g} s behind that of the joints. Use one clock for "
                "both, or leave it zero."
            )
        return solid._replace(pose=self._frames.pose(solid.frame).dot(solid.pose))

    def _follow(self, name: str, solid: Solid, now: float) -> _Tracked:
        center, taken, known = solid.center, now - solid.age, self._tracked.get(name)
        velocity = _velocity(known, center, taken) if known else ZERO
        if known and self._still_fits(known.built, solid):
            built, item = known.built, known.item
        else:
            built, item = solid, self._build(name, solid)
        if isinstance(item, BodyPart):
            half = solid.half_edges[:, 2].tolist()
            item.update(add(center, half, -1.0), add(center, half), solid.age)
            item.holding = solid.holding
        elif isinstance(item.motion, Measured):
            item.motion.update(center, velocity, solid.age)
        return _Tracked(built, item, center, taken, now, velocity)

    def _still_fits(self, built: Solid, solid: Solid) -> bool:
        if self._people:  # whose ends move freely
            same = built.region == solid.region and not any(solid.size[:2])
            return same and abs(built.radius - solid.radius) <= _SLACK
        return solid.differs_from(built) <= _SLACK

    def _build(self, name: str, solid: Solid) -> Obstacle | BodyPart:
        timeout = self.stream.timeout
        if not self._people:
            return Obstacle(_around_origin(solid), name, motion=Measured(solid.center, timeout))
        if any(solid.size[:2]):
            raise ParameterError("a body part is a sphere or a cylinder.")
        parts, region, radius = self._own_parts, solid.region, solid.radius + _SLACK
        rule = "separation" if any(each.rule == "separation" for each in parts) else "force"
        speed = max((each.speed for each in parts if each.region == region), default=None)
        return BodyPart(name, region, radius, rule=rule, speed=speed, timeout=timeout)


def _items(tracked: Mapping[str, _Tracked]) -> set[int]:
    return {id(each.item) for each in tracked.values()}


def _velocity(known: _Tracked, center: Vec3, taken: float) -> Vec3:
    step, elapsed = subtract(center, known.center), max(taken - known.taken, 0.0)
    if math.hypot(*step) > _FASTEST * elapsed + _SLACK:
        return ZERO
    return scaled(add(step, known.velocity, _SMOOTHING), 1 / (elapsed + _SMOOTHING))


def _around_origin(solid: Solid) -> Shape:
    radius, half = solid.radius + _SLACK, vec3(solid.half_edges[:, 2])
    if any(solid.size[:2]):
        return Box(ZERO, np.add(solid.size, 2 * radius), roll_pitch_yaw(solid.pose[:3, :3]))
    return (
        Capsule(scaled(half, -1.0), half, radius) if solid.size[2] > 1e-6 else Sphere(ZERO, radius)
    )
