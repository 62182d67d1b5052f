"""The scene's tables for paths, walls and obstacles."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, model_validator
from typing_extensions import Self

from controllers import paths, shapes
from controllers.barriers import BarrierLaw
from controllers.barriers.law import GAINS, OBSTACLE_GAINS
from controllers.vectors import ZERO, Floats, Vec3, add, rotation_matrix, vec3
from sim.scene.fields import (
    Flag,
    Names,
    NonNegative,
    Number,
    OneOrMore,
    Pair,
    Point,
    Positive,
    Removable,
    Table,
    Variants,
    key,
)

_GAINS = "barrier gains [k1, k2] in 1/s² and 1/s, with k2² ≥ 4 k1"
_ENFORCE = "false leaves it to be measured only"
_EXEMPT = "the links that may come near it, by name"
_AXES = "xyz"


class PathTable(Variants):
    required: ClassVar = {"circle": ("radius", "rate"), "waypoints": ("times", "points")}
    optional: ClassVar = {"hold": ("point",), "circle": ("center",), "waypoints": ("loop",)}

    kind: Literal["hold", "circle", "waypoints"] = key("hold", "hold, circle or waypoints")
    point: Point | None = key(None, "hold: the point [m]; by default the start")
    center: Point | None = key(None, "circle: its centre [m]; by default the start")
    radius: NonNegative | None = key(None, "circle: its radius in the x-y plane [m]")
    rate: Number | None = key(None, "circle: its angular speed [rad/s]")
    times: list[NonNegative] | None = key(None, "waypoints: increasing times of arrival [s]")
    points: list[Point] | None = key(None, "waypoints: one point for each time [m]")
    loop: Flag | None = key(None, "waypoints: repeat; the last point must equal the first")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.build(ZERO)
        return self

    @property
    def holds_start(self) -> bool:
        return self.kind == "hold" and self.point is None

    def build(self, start: Floats) -> paths.Path:
        if self.kind == "circle":
            return paths.Circle(self.center or start, self.radius or 0.0, self.rate or 0.0)
        if self.kind == "waypoints":
            return paths.Waypoints(self.times or [], self.points or [], bool(self.loop))
        return paths.Hold(self.point or start)


class Workspace(Table):
    min: Point | None = key(None, "the lower corner of a box [m]")
    max: Point | None = key(None, "its upper corner [m]")
    polygon: Annotated[list[Point], Field(max_length=200)] | None = key(
        None, "instead of a box: the [x, y] vertices of a convex polygon, in order [m]"
    )
    gains: Pair = key(list(GAINS), _GAINS)
    enforce: Flag = key(True, _ENFORCE)
    exempt: Names = key([], _EXEMPT)

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = (self.min is not None, self.max is not None, self.polygon is not None)
        if given not in ((True, True, False), (False, False, True)):
            raise ValueError("give either 'min' and 'max', or 'polygon'")
        self.build()
        return self

    def build(self) -> dict[str, shapes.HalfSpace]:
        """The walls by name."""
        if self.min and self.max:
            names = [f"wall {axis} {side}" for axis in _AXES for side in ("min", "max")]
            return dict(zip(names, shapes.box_walls(self.min, self.max)))
        walls = shapes.polygon_walls(self.polygon or [])
        return {f"wall {index}": wall for index, wall in enumerate(walls)}


class Obstacle(Variants):
    chooser: ClassVar = "shape"
    required: ClassVar = {
        "capsule": ("radius", "length"),
        "box": ("size",),
        "half_space": ("normal",),
    }
    optional: ClassVar = {"sphere": ("radius",), "capsule": ("rotation",), "box": ("rotation",)}

    name: str | None = key(None, "what the verdict calls it")
    shape: Literal["sphere", "capsule", "box", "half_space"] = key(
        "sphere", "sphere, capsule, box or half_space"
    )
    center: Point = key(..., "its centre, or a point on a half-space's face [m]")
    radius: NonNegative | None = key(None, "sphere, capsule [m]; a sphere without it is a point")
    length: Positive | None = key(None, "capsule: between its end caps, along its own x [m]")
    size: Annotated[list[Positive], Field(min_length=2, max_length=3)] | None = key(
        None, "box: its edge lengths [m]"
    )
    rotation: Annotated[list[Number], OneOrMore] | None = key(
        None, "capsule, box: an angle about z, or in 3-D [roll, pitch, yaw] [rad]"
    )
    normal: Point | None = key(None, "half_space: points to the free side")
    gains: Pair = key(list(OBSTACLE_GAINS), _GAINS)
    enforce: Flag = key(True, _ENFORCE)
    exempt: Names = key([], _EXEMPT)
    motion: Annotated[PathTable | None, Removable] = key(
        None, "its displacement from `center` in time, with the keys of `path`"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rotation is not None and len(self.rotation) not in (1, 3):
            raise ValueError(f"'rotation' takes one angle or three, got {self.rotation}")
        self.build()
        return self

    def build(self) -> shapes.Shape:
        rotation: Vec3 = vec3([0.0, 0.0, *(self.rotation or [0.0])][-3:])
        if self.size:
            return shapes.Box(self.center, self.size, rotation)
        if self.normal:
            return shapes.HalfSpace(self.center, self.normal)
        if self.length:
            center, axis = vec3(self.center), vec3(rotation_matrix(*rotation)[:, 0])
            start, end = (add(center, axis, side * self.length / 2) for side in (-1, 1))
            return shapes.Capsule(start, end, self.radius or 0.0)
        return shapes.Sphere(self.center, self.radius or 0.0)


def check_gains(gains: list[float], timestep: float) -> None:
    BarrierLaw((gains[0], gains[1])).check_unless_default(timestep)
