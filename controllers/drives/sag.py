"""How far position servos that are springs give way."""

import numpy as np

from controllers import checks
from controllers.models import UrdfArm
from controllers.models.base import weight_of
from controllers.vectors import Array, Floats

_MASS_ERROR = 0.1  # the share by which the URDF's masses, or the stiffness, may be wrong
_POSES = 100


class Sag:
    """A spring gives a torque only when its command is that torque / stiffness ahead of the joint.

    Args:
        model: the arm.
        stiffness: one, or (n,) [N·m/rad].
        held: the arm whose weight the drive holds up itself, if any.
        limited: the drive enforces limits on the command's acceleration or jerk.
    """

    def __init__(
        self, model: UrdfArm, stiffness: float | Floats, held: UrdfArm | None, limited: bool
    ) -> None:
        self._model, self._held, self.limited = model, held, limited
        self._stiffness = checks.per_joint("stiffness", stiffness, model.joints)

    def under(self, position: Floats, torque: Floats) -> Array:
        """(n,) [rad], if the motors are to give `torque` in this pose."""
        own = weight_of(self._held, position) if self._held else 0.0
        return np.subtract(torque, own) / self._stiffness

    def at_rest(self, position: Floats) -> Array:
        return self.under(position, weight_of(self._model, position))

    def uncertainty(self) -> Array:
        """(n,) [rad]: the most sag that a wrong model leaves, in any pose."""
        weights = [weight_of(self._model, pose) for pose in self._model.sample_poses(_POSES)]
        return _MASS_ERROR * np.abs(weights).max(axis=0) / self._stiffness
