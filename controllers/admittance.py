"""The mass-spring-damper that the arm imitates."""

import math
from collections.abc import Sequence
from typing import Self

from controllers.errors import ParameterError
from controllers.paths import PathPoint
from controllers.vectors import Floats, Vec3, require_positive

_HOLD_RATE = 20.0  # rad/s, of the critically damped spring on an axis that does not yield


def _per_axis(name: str, value: float | Floats, or_zero: bool = True) -> Vec3:
    values = [float(v) for v in value] if hasattr(value, "__iter__") else [float(value)] * 3
    if len(values) not in (2, 3) or not all(map(math.isfinite, values)):
        raise ParameterError(f"{name} needs one finite number, or one per axis; got {value}")
    require_positive(name, *values, or_zero=or_zero)
    return (values[0], values[1], values[-1])


class Admittance:
    """m ë + b ė + k e = f on each world axis, for the offset e from the desired path.

    Each gain is one number or one per axis: kg, N·s/m and N/m for translation, or kg·m²,
    N·m·s/rad and N·m/rad for rotation. An axis not in `axes` ignores force and holds its path.
    """

    def __init__(
        self,
        mass: float | Floats,
        damping: float | Floats,
        stiffness: float | Floats,
        axes: Sequence[str] = "xyz",
    ) -> None:
        self.mass = _per_axis("mass", mass, or_zero=False)
        self.damping = _per_axis("damping", damping)
        self.stiffness = _per_axis("stiffness", stiffness)
        self.axes = tuple(axes)
        if not set(self.axes) <= set("xyz"):
            raise ParameterError(f"axes are chosen from x, y and z, got {list(axes)}")
        self._gains = [
            (1 / m, b / m, k / m) if axis in self.axes else (0.0, 2 * _HOLD_RATE, _HOLD_RATE**2)
            for axis, m, b, k in zip("xyz", self.mass, self.damping, self.stiffness)
        ]

    @classmethod
    def from_damping_ratio(
        cls,
        mass: float | Floats,
        damping_ratio: float | Floats,
        stiffness: float | Floats,
        axes: Sequence[str] = "xyz",
    ) -> Self:
        """b = 2 ζ √(m k), where ζ = 1 is critical damping."""
        gains = zip(
            _per_axis("mass", mass),
            _per_axis("damping_ratio", damping_ratio),
            _per_axis("stiffness", stiffness),
        )
        return cls(mass, [2 * ratio * math.sqrt(m * k) for m, ratio, k in gains], stiffness, axes)

    def acceleration(
        self, desired: PathPoint, position: Vec3, velocity: Vec3, force: Sequence[float]
    ) -> Vec3:
        """ẍ for the state (x, ẋ) under the force f, where e = x − x_desired."""
        (mx, bx, kx), (my, by, ky), (mz, bz, kz) = self._gains
        (x, y, z), (vx, vy, vz), (ax, ay, az) = desired
        return (
            ax + mx * force[0] - bx * (velocity[0] - vx) - kx * (position[0] - x),
            ay + my * force[1] - by * (velocity[1] - vy) - ky * (position[1] - y),
            az + mz * force[2] - bz * (velocity[2] - vz) - kz * (position[2] - z),
        )
