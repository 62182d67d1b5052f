"""Small vectors. Single points are tuples of floats, which beat NumPy at this size."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from controllers.checks import items, numbers
from controllers.errors import ParameterError

Array: TypeAlias = NDArray[np.float64]
Vec3: TypeAlias = tuple[float, float, float]
Floats: TypeAlias = Sequence[float] | Array

ZERO: Vec3 = (0.0, 0.0, 0.0)
NO_WRENCH = ZERO + ZERO
ABSURD_FORCE = 1e6  # N; larger readings come from a broken sensor
_PLAIN = (list, tuple)


def vec3(values: Iterable[float], name: str = "a vector") -> Vec3:
    """Two or three finite numbers as a point in space; the plane is z = 0."""
    x, y, *z = numbers(name, values, 2, 3)
    return (x, y, z[0] if z else 0.0)


def add(a: Sequence[float], b: Sequence[float], scale: float = 1.0) -> Vec3:
    """a + scale · b."""
    return (a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2])


def subtract(a: Sequence[float], b: Sequence[float]) -> Vec3:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def scaled(a: Vec3, scale: float) -> Vec3:
    return (scale * a[0], scale * a[1], scale * a[2])


def dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Sequence[float], b: Sequence[float]) -> Vec3:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def norm(a: Vec3) -> float:
    return math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2])


def euler_step(
    position: Vec3, velocity: Vec3, acceleration: Vec3, timestep: float
) -> tuple[Vec3, Vec3]:
    """The next position and velocity, by semi-implicit Euler."""
    (x, y, z), (vx, vy, vz), (ax, ay, az) = position, velocity, acceleration
    vx, vy, vz = vx + timestep * ax, vy + timestep * ay, vz + timestep * az
    return (x + timestep * vx, y + timestep * vy, z + timestep * vz), (vx, vy, vz)


def floats(values: Floats) -> list[float]:
    """Plain floats: arithmetic on NumPy's scalars is several times slower."""
    if type(values) is list or isinstance(values, _PLAIN):
        return [*values]
    if isinstance(values, np.ndarray) and values.ndim:
        return values.tolist()
    return list(items("a measurement", values))


def clean_wrench(wrench: Floats) -> tuple[list[float], bool]:
    """A force or wrench padded to 6 floats, and whether it was usable. If not, it is zero."""
    values = floats(wrench)
    if len(values) != 6:
        if len(values) not in (2, 3):
            raise ParameterError(f"a force has 2 or 3 numbers and a wrench 6, got {len(values)}")
        values += [0.0] * (6 - len(values))
    try:
        if not math.hypot(*values) < ABSURD_FORCE:
            return [0.0] * 6, False
    except TypeError:
        raise ParameterError(f"a wrench is a flat list of numbers, got {values}") from None
    fx, fy, fz, tx, ty, tz = values
    return [float(fx), float(fy), float(fz), float(tx), float(ty), float(tz)], True


def quaternion(rotation: Array) -> list[float]:
    """(x, y, z, w). By hand, as importing SciPy's would stall a live run for half a second."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = rotation.tolist()
    multiples = np.array(  # row i is the quaternion times 4 times its own i-th element
        [
            [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
            [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
            [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
            [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
        ]
    )
    largest = multiples[multiples.diagonal().argmax()]
    return (largest / np.linalg.norm(largest)).tolist()


def quaternion_matrix(x: float, y: float, z: float, w: float) -> Array:
    """(3, 3). The quaternion may have any length, and one of all zeros turns nothing."""
    skew = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
    return np.eye(3) + 2 / (x * x + y * y + z * z + w * w or 1.0) * (w * skew + skew.dot(skew))


def roll_pitch_yaw(rotation: Array) -> Vec3:
    """The angles [rad] for which `rotation_matrix` gives this (3, 3) rotation."""
    yaw = math.atan2(rotation[1, 0], rotation[0, 0])
    rest = rotation_matrix(0.0, 0.0, -yaw).dot(rotation)  # this holds at a pitch of 90° too
    return math.atan2(-rest[1, 2], rest[1, 1]), math.atan2(-rest[2, 0], rest[0, 0]), yaw


def rotation_matrix(roll: float, pitch: float, yaw: float) -> Array:
    """(3, 3) rotation about the fixed x, y and z axes in turn [rad], as in URDF."""
    (cr, sr), (cp, sp), (cy, sy) = ((math.cos(a), math.sin(a)) for a in (roll, pitch, yaw))
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
    )
