"""How far the tool has turned from its first orientation, through any number of turns."""

import math
from collections.abc import Sequence

from controllers.models.kinematics import rotation_between
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled

_WINDING = 2.0  # rad; a turn beyond this is counted as winding about its axis


class Orientation:
    """Gives the rotational admittance its offset: an angle [rad] about each world axis.

    For small turns that is the rotation vector. That jumps at a half turn, and near it mixes a
    twist with a tilt. So a large turn, and any turn about a single free axis, is split into a
    twist about that axis, which is counted on past a half turn, and the tilt of the axis.

    Args:
        first: (3, 3) the tool's first orientation.
        timestep: between calls [s].
    """

    def __init__(self, first: Array, timestep: float) -> None:
        self._timestep = timestep
        self.start_from(first, ())

    def start_from(self, first: Array, axes: Sequence[str]) -> None:
        self._rotation, self._offset = first, ZERO
        self.free_axes(axes)

    def free_axes(self, axes: Sequence[str]) -> None:
        """Go on from the present offset, with these world axes free."""
        self._from, self._base = self._rotation.copy(), self._offset
        x, y, z = (float(axis in axes) for axis in "xyz")
        self._free, self._count, self._twist = (x, y, z), x + y + z, 0.0
        self._axis = self._free if self._count == 1 else None

    def offset(self, rotation: Array, spin: Vec3) -> Vec3:
        """For the (3, 3) orientation, which the angular velocity `spin` [rad/s] has just led to."""
        turn = rotation_between(self._from, rotation)
        if self._axis is None and math.hypot(*turn) > _WINDING:
            self._axis, self._twist = scaled(turn, 1 / norm(turn)), norm(turn)
        offset = add(self._base, turn if self._axis is None else self._split(turn, self._axis))
        if self._count == 2:
            # Turns about two axes add up to one about the third, so only its speed can be locked.
            turned = add(self._offset, spin, self._timestep)
            x, y, z = (a if free else b for free, a, b in zip(self._free, offset, turned))
            offset = (x, y, z)
        self._rotation, self._offset = rotation, offset
        return offset

    def _split(self, turn: Vec3, axis: Vec3) -> Vec3:
        """The twist about `axis` plus the tilt that follows it, through the turn's quaternion."""
        angle = max(norm(turn), 1e-12)
        real, vector = math.cos(angle / 2), scaled(turn, math.sin(angle / 2) / angle)
        half = math.atan2(dot(vector, axis), real)
        self._twist += math.remainder(2 * half - self._twist, math.tau)
        cosine, sine = math.cos(half), math.sin(half)
        tilt = add(scaled(vector, cosine), add(cross(vector, axis), axis, real), -sine)
        size = max(norm(tilt), 1e-12)
        if self._twist < 0.0 and self._count != 1:  # unwound, where both ways agree
            self._axis = None
        return add(scaled(axis, self._twist), tilt, 2 * math.asin(min(size, 1.0)) / size)
