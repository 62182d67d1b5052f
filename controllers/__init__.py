"""Safe admittance control as a library: measurements in, joint torques out.

It needs no simulator and no scene files. See docs/api.md.
"""

from controllers.admittance import Admittance
from controllers.errors import ModelError, ParameterError, PushsafeError
from controllers.force_filter import ForceFilter
from controllers.references import Compensator, JointCompensator, Setpoint
from controllers.stack import Command, Controller
from controllers.status import Status

__all__ = [
    "Admittance",
    "Command",
    "Compensator",
    "Controller",
    "ForceFilter",
    "JointCompensator",
    "ModelError",
    "ParameterError",
    "PushsafeError",
    "Setpoint",
    "Status",
]
