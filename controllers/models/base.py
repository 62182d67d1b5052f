"""What the controller asks of a model, and what a model tells the barriers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from controllers import checks
from controllers.collision import Cover
from controllers.compiled import compiled
from controllers.vectors import Array, Floats, Vec3

_NO_HISTORY = (np.zeros(0), np.zeros(0))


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
    twist_rates: Array  # (6, n)
    mass_matrix: Array  # (n, n)
    coasting_torque: Array  # (n,), C + G − Jᵀ f: what the motors give for q̈ = 0
    accelerations: tuple[Array, Array] = (
        _NO_HISTORY  # each (n,): of the last step and the one before
    )
    smoothing: float = math.inf  # 1/s, at which the acceleration may close on a row's bound
    _spheres: dict[Cover, Array] = field(default_factory=dict)

    @property
    def memory(self) -> float:
        """The share of a row's slack that must be left after a step: 0 with no smoothing."""
        return math.exp(-self.smoothing * self.timestep)

    def spheres(self, cover: Cover) -> Array:
        """(P, 3, 3 + n): each centre's position, velocity, J̇ q̇ and Jacobian J, as columns."""
        if cover not in self._spheres:
            checks.require_joints("the cover", cover.joints, len(self.velocity))
            centers = self.frames.dot(cover.placing)
            self._spheres[cover] = _move_points(
                centers, cover.bodies, self.twists, self.twist_rates, self.velocity
            )
        return self._spheres[cover]


@compiled
def _move_points(
    points: Array, bodies: np.ndarray, twists: Array, twist_rates: Array, velocity: Array
) -> Array:
    """A joint with the twist (v, ω) moves a point p at v + ω × p; J̇ is the derivative of that."""
    moved = np.zeros((len(bodies), 3, 3 + len(velocity)))
    for index in range(len(bodies)):
        p, out = points[:, index], moved[index]
        for a in range(3):
            b, c = (a + 1) % 3, (a + 2) % 3
            out[a, 0] = p[a]
            for j in range(bodies[index]):
                out[a, 3 + j] = twists[a, j] + twists[3 + b, j] * p[c] - twists[3 + c, j] * p[b]
                out[a, 1] += out[a, 3 + j] * velocity[j]
        for a in range(3):
            b, c = (a + 1) % 3, (a + 2) % 3
            for j in range(bodies[index]):
                rate = (
                    twist_rates[a, j] + twist_rates[3 + b, j] * p[c] - twist_rates[3 + c, j] * p[b]
                )
                rate += twists[3 + b, j] * out[c, 1] - twists[3 + c, j] * out[b, 1]
                out[a, 2] += rate * velocity[j]
    return moved
