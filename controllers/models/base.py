"""What the controller asks of a model, and what a model tells the barriers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from controllers.vectors import Array, Floats, Vec3

# _MOVES · (v, ω), reshaped to (4, 3), takes a homogeneous point (p, 1) to its velocity v + ω × p.
_MOVES = np.zeros((4, 3, 6))
_MOVES[3, :, :3] = np.eye(3)
_MOVES[:3, :, 3:] = np.cross(np.eye(3)[None], np.eye(3)[:, None]).transpose(0, 2, 1)
_MOVES = _MOVES.reshape(12, 6)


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


@dataclass(frozen=True, eq=False)
class Cover:
    """P spheres that together contain the arm's collision geometry, ordered from the base out."""

    joints: int  # n
    bodies: np.ndarray  # (P,), the number of joints between the base and each sphere
    centers: Array  # (P, 3) m, in the frame of that body's joint
    radii: Array  # (P,) m
    pairs: np.ndarray  # (K, 2), the spheres to keep apart

    @cached_property
    def fixed(self) -> int:
        """How many of the first spheres belong to the base."""
        return int(np.count_nonzero(self.bodies == 0))

    @cached_property
    def placing(self) -> Array:
        """(4 (n + 1), P): `ArmMotion.frames` times this gives the centres in the world."""
        placing = np.zeros((len(self.radii), self.joints + 1, 4))
        homogeneous = np.column_stack([self.centers, np.ones(len(self.radii))])
        placing[np.arange(len(self.radii)), self.bodies] = homogeneous
        return placing.reshape(len(self.radii), -1).T

    @cached_property
    def moved_by(self) -> Array:
        """(3 P, n): 1 where a joint moves a sphere, once for each axis."""
        return (np.arange(self.joints) < self.bodies.repeat(3)[:, None]).astype(float)


@dataclass(slots=True, eq=False)
class ArmMotion:
    """The arm with n joints in one state, in the world frame. Twists are (linear, angular)."""

    time: float  # s
    timestep: float  # s
    position: Array  # (n,)
    velocity: Array  # (n,)
    mass_matrix: Array  # (n, n)
    coasting_torque: Array  # (n,), C + G − Jᵀ f: what the motors give for q̈ = 0
    tool_position: Vec3
    tool_rotation: Array  # (3, 3)
    tool_jacobian: Array  # (6, n)
    tool_drift: Array  # (6,), J̇ q̇
    frames: Array  # (4, 4 (n + 1)), the poses of the base and of each joint, side by side
    twists: Array  # (6, n), of each joint at unit speed, taken at the world's origin
    twist_rates: Array  # (6, n)
    _spheres: dict[Cover, tuple[Array, Array]] = field(default_factory=dict)

    def spheres(self, cover: Cover) -> tuple[Array, Array]:
        """The centres (P, 3), and (P, 3, 2 + n): each one's velocity, J̇ q̇ and Jacobian J."""
        if cover not in self._spheres:
            points, joints = cover.placing.T.dot(self.frames.T), cover.joints
            moves = _MOVES.dot(self.twists).reshape(4, -1)
            move_rates = _MOVES.dot(self.twist_rates).reshape(4, -1)
            jacobian = points.dot(moves).reshape(-1, joints) * cover.moved_by
            velocity = jacobian.dot(self.velocity)
            rate = points.dot(move_rates) + velocity.reshape(-1, 3).dot(moves[:3])
            drift = (rate.reshape(-1, joints) * cover.moved_by).dot(self.velocity)
            motion = np.empty((len(velocity), 2 + joints))
            motion[:, 0], motion[:, 1], motion[:, 2:] = velocity, drift, jacobian
            self._spheres[cover] = points[:, :3].copy(), motion.reshape(-1, 3, 2 + joints)
        return self._spheres[cover]
