"""What the controller asks of a model, and what a model tells the barriers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np
from typing_extensions import Self

from controllers import checks
from controllers.collision import Cover
from controllers.models.kinematics import Six, move_points
from controllers.vectors import NO_WRENCH, ZERO, Array, Floats, Vec3


class Model(Protocol):
    """Links the joints to the coordinates that are tracked: "task" or "joint"."""

    coordinates: str
    torque_limits: Array

    def observe(
        self, position: list[float], velocity: list[float], timestep: float
    ) -> tuple[Sequence[float], Sequence[float]]:
        """Tracked position and velocity for a joint state."""

    def joint_state(
        self, position: Sequence[float], velocity: Sequence[float]
    ) -> tuple[list[float], list[float]]:
        """The inverse of `observe`."""

    def torque(
        self, position: Floats, velocity: Floats, acceleration: Floats, wrench: Floats
    ) -> list[float]:
        """Torques that give a tracked `acceleration`, in a joint state, against the wrench."""


def joint_names(model: Model) -> tuple[str, ...]:
    """Its own, if it has any."""
    numbered = (f"joint {index + 1}" for index in range(len(model.torque_limits)))
    return tuple(getattr(model, "joint_names", numbered))


def weight_of(model: Model, position: Floats) -> list[float]:
    """(n,) the torques that hold the arm up in this pose [N·m]."""
    rest = [0.0] * len(position)
    return model.torque(position, rest, rest, NO_WRENCH)


class ToolMotion(NamedTuple):
    """The tool's reference, coasted one step ahead, in the world frame."""

    time: float  # s
    timestep: float  # s
    position: Vec3  # m
    velocity: Vec3  # m/s

    @property
    def tool(self) -> "ToolMotion":
        return self


@dataclass(slots=True, eq=False)
class ArmMotion:
    """The arm with n joints in one state, in the world frame. Twists are (linear, angular)."""

    time: float  # s
    timestep: float  # s
    position: Array  # (n,)
    velocity: Array  # (n,)
    wrench: Array  # (6,), on the tool
    tool_position: Vec3
    tool_rotation: Array  # (3, 3)
    tool_jacobian: Array  # (6, n)
    tool_drift: Array  # (6,), J̇ q̇
    frames: Array  # (4, 4 (n + 1)), the poses of the base and of each joint, side by side
    twists: Array  # (6, n), of each joint at unit speed, taken at the world's origin
    mass_matrix: Array  # (n, n)
    coasting_torque: Array  # (n,), C + G − Jᵀ f: what the motors give for q̈ = 0
    acceleration: Array  # (n,), of the last step
    earlier_acceleration: Array  # (n,), of the step before that
    last_torque: Array  # (n,), that the last step planned with
    last_tool_acceleration: Array  # (3,), likewise
    unmodelled_torque: Array  # (n,), the part of `coasting_torque` that the tracker has found
    joints: int
    tool_twist: Six = ZERO + ZERO  # J q̇
    linear_drift: Vec3 = ZERO  # the first half of `tool_drift`
    smoothing: float = math.inf  # 1/s, at which the acceleration may close on a row's bound
    memory: float = 0.0  # exp(−smoothing · timestep): the share of a row's slack that must be left
    known_spheres: dict[Cover, Array] = field(default_factory=dict)

    @classmethod
    def blank(cls, joints: int, timestep: float) -> Self:
        """For `UrdfArm.update` to fill."""
        position, velocity, coasting, acceleration, earlier = np.zeros((5, joints))
        (wrench, drift), (jacobian, twists) = np.zeros((2, 6)), np.zeros((2, 6, joints))
        frames, mass = np.hstack([np.eye(4)] * (joints + 1)), np.zeros((joints, joints))
        tool = ZERO, np.eye(3), jacobian, drift
        return cls(
            0.0,
            timestep,
            position,
            velocity,
            wrench,
            *tool,
            frames,
            twists,
            mass,
            coasting,
            acceleration,
            earlier,
            np.zeros(joints),
            np.zeros(3),
            np.zeros(joints),
            joints,
        )

    @property
    def tool(self) -> ToolMotion:
        return ToolMotion(self.time, self.timestep, self.tool_position, self.tool_twist[:3])

    @property
    def twist_rates(self) -> Array:
        """(6, n), of `twists`: each is carried along by the joints before it."""
        (v, w), carried = np.split(self.twists.T, 2, 1), (self.twists * self.velocity).cumsum(1)
        linear, angular = np.split(carried.T, 2, 1)
        return np.hstack([np.cross(angular, v) + np.cross(linear, w), np.cross(angular, w)]).T

    def copy(self) -> Self:
        values = ((name, getattr(self, name)) for name in self.__slots__)
        arrays = {name: value.copy() for name, value in values if isinstance(value, np.ndarray)}
        return replace(self, **arrays, known_spheres={})

    def spheres(self, cover: Cover) -> Array:
        """(P, 3, 3 + n): each centre's position, velocity, J̇ q̇ and Jacobian J, as columns."""
        if cover not in self.known_spheres:
            checks.require_joints("the cover", cover.joints, len(self.velocity))
            moved = self.known_spheres[cover] = np.zeros((len(cover.radii), 3, 3 + cover.joints))
            centers = self.frames.dot(cover.placing)
            move_points(centers, cover.bodies, self.twists, self.velocity, moved)
        return self.known_spheres[cover]
