"""What the control loop sends to the writing process."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from controllers.collision import Hull
from controllers.vectors import Vec3
from sim.scene import Scene


class Start(NamedTuple):
    scene: Scene
    folder: str
    overwrite: bool
    margin: float  # m
    has_inertias: bool


class Setting(NamedTuple):
    """What seldom changes. It holds for the cycles that follow."""

    keys: dict[str, Any]  # of the scene, with each obstacle where it is before any motion
    people: Sequence[tuple[str, float]]  # each body part's name and radius [m]
    carried: Sequence[Hull]


class Cycle(NamedTuple):
    """It travels as a plain tuple, which is many times quicker to pickle."""

    time: float  # s, of the controller
    seen: bool  # whether the joints' readings could be used
    position: Sequence[float]
    velocity: Sequence[float]
    wrench: Sequence[float]
    desired: tuple[Vec3, Vec3, Vec3]
    status: int
    overload: tuple[str, float] | None
    moved: Sequence[Vec3]  # m, each obstacle that has a motion
    people: Sequence[tuple[Vec3, Vec3] | None]  # m, the ends of each body part
    fields: dict[str, Any]  # of the `Sample`, that need no more work


class End(NamedTuple):
    complete: bool
