"""Makes each kind of drive follow the safe reference, within the limits on its command."""

from controllers.drives.base import DriveControl, Tracking
from controllers.drives.servo import ServoControl
from controllers.drives.torque import TorqueControl

__all__ = ["DriveControl", "ServoControl", "TorqueControl", "Tracking"]
