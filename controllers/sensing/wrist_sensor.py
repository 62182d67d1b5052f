"""A force and torque sensor at the wrist: its mounting, the tool that it carries, its offset."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from typing_extensions import Self

from controllers import checks
from controllers.errors import ParameterError
from controllers.vectors import ZERO, Array, Floats, add, cross, rotation_matrix, vec3

GRAVITY = (0.0, 0.0, -9.81)  # m/s², in the world frame
_LEAST_SPREAD = 0.1  # rad, RMS, of gravity's direction across its second widest spread


@dataclass(frozen=True)
class WristSensor:
    """It reads the wrench that the tool puts on it, in its own frame and about its own origin.

    An `orientation` is the (3, 3) rotation of the tool link in the world frame.

    Attributes:
        rotation: roll, pitch and yaw of the sensor in the tool link's frame [rad].
        position: (3,) of its origin in that frame [m].
        mass: of all that it carries [kg]. The arm's URDF must not include it.
        center: (3,) of that mass, in the tool link's frame [m].
        offset: (6,) what it reads under no load [N, N·m].
    """

    rotation: Floats = ZERO
    position: Floats = ZERO
    mass: float = 0.0
    center: Floats = ZERO
    offset: Floats = ZERO + ZERO

    def __post_init__(self) -> None:
        for name, size in (("rotation", 3), ("position", 3), ("center", 3), ("offset", 6)):
            object.__setattr__(self, name, tuple(checks.numbers(name, getattr(self, name), size)))
        object.__setattr__(self, "mass", checks.positive("mass", self.mass, or_zero=True))

    def load(self, orientation: Array, reading: Floats) -> Array:
        """(6,) the wrench on the arm, at the tool point in the world frame, for a (6,) reading."""
        local = self.to_link.dot(np.subtract(reading, self.offset))
        return local.reshape(2, 3).dot(orientation.T).ravel()

    def weight(self, orientation: Array, gravity: Floats = GRAVITY) -> Array:
        """(6,) the part of `load` that is the tool's weight."""
        force = add(ZERO, tuple(gravity), self.mass)
        return np.array(force + cross(orientation.dot(self.center).tolist(), force))

    def at_rest(self, orientation: Array, gravity: Floats = GRAVITY) -> Array:
        """(6,) what it reads while the arm is still and nobody touches the tool."""
        local = self.weight(orientation, gravity).reshape(2, 3).dot(orientation).ravel()
        return np.linalg.solve(self.to_link, local) + self.offset

    def tared(self, orientation: Array, reading: Floats, gravity: Floats = GRAVITY) -> Self:
        """With the offset that explains a (6,) reading at rest. Average many to get that."""
        expected = self.at_rest(_orientation(orientation), vec3(gravity, "gravity"))
        error = checks.numbers("the reading", reading, 6) - expected
        return replace(self, offset=error + self.offset)

    def loaded(self, mass: float, center: Floats) -> Self:
        """With a further `mass` [kg] at `center` (3,) [m]. A negative one is taken off."""
        total = self.mass + mass
        if total < 1e-9:
            return replace(self, mass=0.0, center=ZERO)
        moment = np.multiply(self.center, self.mass) + np.multiply(center, mass)
        return replace(self, mass=total, center=moment / total)

    def fitted(
        self, orientations: Iterable[Array], readings: Iterable[Floats], gravity: Floats = GRAVITY
    ) -> Self:
        """With the mass, centre and offset that best explain a (6,) reading at rest in each pose.

        Raises ParameterError if the poses are too alike to tell the weight from the offset.
        """
        pulls = [
            _orientation(each).T.dot(vec3(gravity, "gravity"))
            for each in checks.items("orientations", orientations)
        ]
        values = [checks.numbers("a reading", r, 6) for r in checks.items("readings", readings)]
        if len(pulls) != len(values):
            raise ParameterError(f"got {len(pulls)} orientations but {len(values)} readings")
        _check_spread(pulls)
        # In the link's frame the force is m g and the torque (m c) × g, besides the offset.
        wrenches = np.array(values).dot(self.to_link.T)
        swings, changes = pulls - np.mean(pulls, axis=0), wrenches - wrenches.mean(axis=0)
        mass = float(np.sum(swings * changes[:, :3]) / np.sum(swings**2))
        levers = np.vstack([np.cross(np.eye(3), swing).T for swing in swings])
        moment = np.linalg.lstsq(levers, changes[:, 3:].ravel(), rcond=None)[0]
        if mass < -0.05:
            raise ParameterError(
                f"the readings give a mass of {mass:.3g} kg. Check the sensor's rotation, and that "
                "it reads the force that the tool puts on it and not the opposite."
            )
        mass, center = (mass, moment / mass) if mass > 1e-6 else (0.0, np.zeros(3))
        force = mass * np.mean(pulls, axis=0)
        rest = wrenches.mean(axis=0) - np.concatenate([force, np.cross(center, force)])
        return replace(self, mass=mass, center=center, offset=np.linalg.solve(self.to_link, rest))

    @cached_property
    def to_link(self) -> Array:
        """(6, 6), from a wrench in the sensor's frame to one in the tool link's."""
        turn = rotation_matrix(*self.rotation)
        return np.block([[turn, np.zeros((3, 3))], [np.cross(self.position, turn.T).T, turn]])


def _orientation(given: Array) -> Array:
    rows = [checks.numbers("an orientation's row", r, 3) for r in checks.items("a pose", given)]
    matrix = np.array(rows)
    if len(rows) != 3 or not np.allclose(matrix.dot(matrix.T), np.eye(3), atol=1e-3):
        raise ParameterError(f"an orientation is a (3, 3) rotation matrix, got {rows}")
    return matrix


def _check_spread(pulls: list[Array]) -> None:
    """Gravity has to come from three directions that are well apart, as the tool sees it."""
    spread = 0.0
    if len(pulls) >= 3 and (size := np.linalg.norm(pulls[0])):
        widths = np.linalg.svd((pulls - np.mean(pulls, axis=0)) / size, compute_uv=False)
        spread = widths[1] / np.sqrt(len(pulls))
    if spread < _LEAST_SPREAD:
        raise ParameterError(
            f"these {len(pulls)} poses are too alike to tell the tool's weight from the sensor's "
            "offset. Use three or more, tilted by 30° or more about two horizontal axes."
        )
